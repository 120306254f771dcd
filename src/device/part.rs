//! Parts: what each holds, how large a design is on it, and whether it fits.

use std::fmt;

use super::resources::Estimate;
use super::target::Target;
use crate::support::error::{Error, Result};

/// About the fabric that a product of two bytes takes.
const MOST_CELLS_A_MULTIPLIER: usize = 100;

/// A row of a family's `parts.rs`: a chip, whatever its package and speed grade. With a grade it is
/// a [`Part`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Die {
    pub name: &'static str,
    pub capacity: Estimate,
    /// Its speed grades. The first is the default: the slowest at the usual voltage.
    pub grades: &'static [&'static str],
    /// See [`Part::nextpnr`].
    pub nextpnr: Option<&'static str>,
}

/// A chip of one speed grade.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part {
    /// In lower case, as the vendor's part numbers begin.
    pub name: &'static str,
    /// Its family.
    pub target: Target,
    /// All that it has.
    pub capacity: Estimate,
    /// `1` to `3` for AMD and `6` to `8` for the ECP5. An iCE40's is its series: `lp`, `hx` or `up`.
    /// UltraScale+ at its low voltage has `1lv` and `2lv`.
    pub speed_grade: &'static str,
    /// The flags that select it and one of its packages, if nextpnr places and routes it.
    pub nextpnr: Option<&'static str>,
}

/// A resource that a design needs more of than a part has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shortage {
    /// Its name, in the plural.
    pub resource: &'static str,
    /// What the design takes.
    pub needed: usize,
    /// What the part has.
    pub capacity: usize,
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            resource,
            needed,
            capacity,
        } = self;
        write!(f, "needs {needed} {resource}, and the part has {capacity}")
    }
}

impl Die {
    /// The part of its default grade.
    fn part(&self, target: Target) -> Part {
        Part {
            name: self.name,
            target,
            capacity: self.capacity,
            speed_grade: self.grades[0],
            nextpnr: self.nextpnr,
        }
    }

    /// The grade in what follows the name in a part number: `-8bg256c`, `sbg484-2`, `-sfvc784-l1-i`.
    fn grade(&self, rest: &str) -> Result<&'static str> {
        let fields = rest.split('-').skip(1);
        let named = fields
            .map(|field| field.trim_start_matches('l'))
            .find(|field| field.starts_with(|c: char| c.is_ascii_digit()));
        let Some(named) = named else {
            return Ok(self.grades[0]);
        };
        // Of the grades with its digit, the longest that it spells out, or else the only one.
        let grades = self.grades.iter().copied();
        let known = grades
            .filter(|grade| grade[..1] == named[..1])
            .max_by_key(|grade| named.starts_with(grade).then_some(grade.len()));
        known.ok_or_else(|| {
            let name = self.name;
            let valid: Vec<String> = match self.grades {
                [_] => vec![name.to_owned()],
                grades => grades.iter().map(|own| format!("{name}-{own}")).collect(),
            };
            Error::input(format!(
                "{name}{rest} has no valid speed grade; valid: {}",
                valid.join(", ")
            ))
        })
    }
}

fn dies() -> impl Iterator<Item = (Target, &'static Die)> {
    let of_family = |&target: &Target| target.family().dies.iter().map(move |die| (target, die));
    Target::ALL.iter().flat_map(of_family)
}

impl Part {
    /// Every part whose capacity is known, in its default grade.
    pub fn all() -> impl Iterator<Item = Self> {
        dies().map(|(target, die)| die.part(target))
    }

    /// The part that a design is built for when the user names none.
    pub fn default_for(target: Target) -> Self {
        target.family().default_die.part(target)
    }

    /// The part of a name such as `xczu7ev`, or of a part number such as `XCZU7EV-FFVC1156-2-E`.
    /// With no speed grade it is the slowest at the usual voltage.
    pub fn find(number: &str) -> Result<Self> {
        let lower = number.trim().to_ascii_lowercase();
        let found = dies().find_map(|(target, die)| {
            let rest = lower.strip_prefix(die.name)?;
            (!rest.starts_with(|c: char| c.is_ascii_digit())).then_some((target, die, rest))
        });
        let (target, die, rest) = found.ok_or_else(|| unknown(number, &lower))?;
        Ok(Self {
            speed_grade: die.grade(rest)?,
            ..die.part(target)
        })
    }

    /// Whether it is a real chip. The part of `portable` only gives the resources their weights.
    pub fn is_real(&self) -> bool {
        !self.target.family().dies.is_empty()
    }

    /// How large a design is on this part, which is the one meaning of "smallest": the sum of its
    /// shares of the LUTs, flip-flops, DSPs and block RAMs. The unit is the share of one flip-flop,
    /// and each weight is rounded to a whole number of them. One of something that the part lacks
    /// weighs as much as all its flip-flops.
    ///
    /// A multiplier weighs no more than 100 LUTs with their flip-flops. Where
    /// a part has few, their share alone would have them stand idle beside multipliers in fabric.
    pub fn size(&self, taken: Estimate) -> usize {
        let all = self.capacity;
        let weight = |of: usize| (all.ffs + of / 2) / of.max(1);
        let dsp_weight = match all.dsps {
            0 => weight(0),
            dsps => weight(dsps).min(MOST_CELLS_A_MULTIPLIER * (weight(all.luts) + 1)),
        };
        taken.ffs
            + taken.luts * weight(all.luts)
            + taken.dsps * dsp_weight
            + taken.block_rams * weight(all.block_rams)
    }

    /// Each resource that does not suffice. There is none if the design fits.
    pub fn shortages(&self, taken: Estimate) -> Vec<Shortage> {
        let uses = self.uses(taken).into_iter();
        uses.filter(|used| self.is_real() && used.needed > used.capacity)
            .collect()
    }

    /// The share of the scarcest resource, in percent to two decimals. `None` if the design needs
    /// something that the part lacks.
    pub fn percent(&self, taken: Estimate) -> Option<f64> {
        let used = self.uses(taken).into_iter().filter(|used| used.needed > 0);
        let shares = used.map(|used| used.needed as f64 / used.capacity as f64);
        let largest = shares.fold(0.0, f64::max);
        // Rounded up, so that only nothing is 0% and only what fits is within 100%.
        largest
            .is_finite()
            .then(|| (largest * 1e4 - 1e-9).ceil().abs() / 100.0)
    }

    /// Counts from synthesis as amounts of this part's resources. `bram` is in the vendor's tiles.
    pub fn counted(&self, luts: u64, ffs: u64, dsps: u64, bram: f64) -> Estimate {
        let per_tile = self.target.family().block_ram.per_tile;
        let block_rams = (bram * per_tile as f64).ceil() as usize;
        Estimate::new(luts as usize, ffs as usize, dsps as usize, block_rams)
    }

    /// What is needed of each resource and what there is, whether it is short or not.
    fn uses(&self, taken: Estimate) -> [Shortage; 4] {
        let all = self.capacity;
        let of = |resource, needed, capacity| Shortage {
            resource,
            needed,
            capacity,
        };
        let luts = match taken.passing_luts {
            0 => "LUTs",
            _ => "logic cells",
        };
        [
            of(luts, taken.placed_luts(), all.luts),
            of("flip-flops", taken.ffs, all.ffs),
            of("DSPs", taken.dsps, all.dsps),
            of("block RAMs", taken.block_rams, all.block_rams),
        ]
    }
}

/// Lists the parts whose names start most like the one asked for, or else each family's default.
fn unknown(number: &str, lower: &str) -> Error {
    /// Fewer letters in common than these do not tell a family.
    const FAMILY_LETTERS: usize = 3;
    let common = |part: &Part| {
        let pairs = part.name.bytes().zip(lower.bytes());
        pairs.take_while(|(own, asked)| own == asked).count()
    };
    let nearest = Part::all().max_by_key(common);
    let family = nearest.filter(|part| common(part) >= FAMILY_LETTERS);
    let listed = Part::all().filter(|part| family.is_none_or(|near| near.target == part.target));
    let names: Vec<&str> = listed.map(|part| part.name).collect();
    Error::input(format!(
        "unknown part {number:?}; valid: {}",
        names.join(", ")
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn taken(luts: usize, ffs: usize, dsps: usize, block_rams: usize) -> Estimate {
        Estimate::new(luts, ffs, dsps, block_rams)
    }

    #[test]
    fn the_share_is_that_of_the_scarcest_resource() {
        let [zu7, hx8k] = ["xczu7ev", "ice40hx8k"].map(|name| Part::find(name).unwrap());
        assert_eq!(zu7.percent(taken(100, 1, 864, 0)), Some(50.0));
        assert_eq!(zu7.percent(taken(230_401, 1, 864, 0)), Some(100.01));
        assert_eq!(zu7.percent(taken(1, 1, 0, 0)), Some(0.01));
        assert_eq!(zu7.percent(zu7.counted(1, 1, 0, 78.0)), Some(25.0));
        assert_eq!(hx8k.percent(hx8k.counted(768, 1, 0, 16.0)), Some(50.0));
        assert_eq!(hx8k.percent(taken(768, 1, 1, 0)), None);
    }

    #[test]
    fn a_size_is_a_sum_of_shares() {
        let design = taken(1000, 3000, 7, 5);
        assert_eq!(
            Part::default_for(Target::Xcup).size(design),
            3000 + 2 * 1000 + 267 * 7 + 738 * 5
        );
        for part in Part::all() {
            let without_dsps = Estimate {
                dsps: 0,
                ..part.capacity
            };
            let whole = part.size(without_dsps) as f64 / part.capacity.ffs as f64;
            assert!((whole - 3.0).abs() < 0.02, "{}: {whole}", part.name);
        }
        // By its share, one of this part's 28 would weigh 867.
        let small = Part::find("lfe5u-25f").unwrap();
        assert_eq!(
            small.size(taken(0, 0, 1, 0)),
            small.size(taken(100, 100, 0, 0))
        );
    }

    #[test]
    fn a_shortage_names_the_resource_the_need_and_the_capacity() {
        let part = Part::find("lfe5u-25f").unwrap();
        assert_eq!(part.shortages(part.capacity), []);
        let short = part.shortages(taken(10, 10, 28, 57));
        assert_eq!(short.len(), 1);
        assert_eq!(
            short[0].to_string(),
            "needs 57 block RAMs, and the part has 56"
        );
    }

    #[test]
    fn every_part_is_found_by_its_name_and_no_other() {
        for part in Part::all() {
            assert_eq!(Part::find(part.name), Ok(part));
        }
        let error = |name| Part::find(name).unwrap_err().to_string();
        assert!(error("xc9").contains("xczu7ev"));
        assert!(error("xc7z0200").contains("xc7z020,"));
        assert!(!error("ice40up9k").contains("xczu7ev"));
        assert!(error("lfe5u-25f-9").ends_with("lfe5u-25f-6, lfe5u-25f-7, lfe5u-25f-8"));
    }

    #[test]
    fn grade_2_at_the_low_voltage_is_slower_than_grade_1() {
        let share = |number: &String| {
            let part = Part::find(number).unwrap();
            let delays = part.target.family().delays.unwrap();
            delays.share_of(part.speed_grade)
        };
        let shares =
            ["3", "2", "1", "2LV", "1LV"].map(|grade| format!("xczu5ev-sfvc784-{grade}-i"));
        let shares = shares.each_ref().map(share);
        assert!(shares.is_sorted_by(|a, b| a < b), "{shares:?}");
    }

    #[test]
    fn a_part_number_gives_the_speed_grade() {
        for (number, grade) in [
            ("XCZU7EV-FFVC1156-2-E", "2"),
            ("xczu3eg-sfvc784-L2-e", "2"),
            ("xc7a35ticsg324-1L", "1"),
            ("XC7Z020-3CLG400E", "3"),
            ("xc7a35t", "1"),
            ("xczu47dr-ffve1156-2LVI-i", "2lv"),
            ("xcku3p-ffva676-1LV-i", "1lv"),
            ("xck26-sfvc784-2LV-c", "2lv"),
            ("xck26-2", "2lv"),
            ("xck26", "2lv"),
            ("LFE5U-25F-8BG256C", "8"),
            ("lfe5um5g-85f", "8"),
            ("iCE40UP5K-SG48I", "up"),
        ] {
            assert_eq!(Part::find(number).unwrap().speed_grade, grade, "{number}");
        }
    }
}
