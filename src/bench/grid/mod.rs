//! A grid: sets of values in, distinct design points out.

mod source;

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::fmt::Write;
use std::sync::Arc;

pub use source::Source;

use super::row::Key;
use crate::arch::Arch;
use crate::bank::{Bank, MAX_FILTERS};
use crate::design::Spec;
use crate::error::{Error, Result};
use crate::flow::Tool;
use crate::netlist::Device;
use crate::sharing::best_groups;
use crate::target::{Map, Target};

/// Most points in a grid.
pub const MAX_POINTS: usize = 100_000;

/// Every combination of these values. An empty list is the default.
#[derive(Debug, Clone, Default)]
pub struct Set {
    pub sources: Vec<Source>,
    pub u: Vec<usize>,
    pub d: Vec<usize>,
    pub width: Vec<u32>,
    pub arch: Vec<Arch>,
    pub map: Vec<Map>,
    pub groups: Vec<usize>,
    pub fold: Vec<usize>,
    pub target: Vec<Target>,
    pub tool: Vec<Tool>,
    /// The part for each target that is not to have its default.
    pub parts: BTreeMap<Target, String>,
    /// Place and route on the Lattice targets, with seeds 1 to this.
    pub pnr_seeds: Option<u32>,
}

/// One row to be. It holds no random taps, so that a large grid is small in memory.
#[derive(Debug, Clone)]
pub struct Point {
    pub key: Key,
    pub source: Source,
    pub part: Option<String>,
    pub pnr_seeds: Option<u32>,
}

/// A combination that makes no sense.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Skipped {
    pub what: String,
    pub reason: String,
}

impl Skipped {
    /// Whether the row has all that was asked for.
    pub fn describes(&self, key: &Key) -> bool {
        let row = format!("{} on {}", key.design(), key.target);
        let asked = self.what.strip_prefix(&format!("{} ", key.size()));
        asked.is_some_and(|asked| {
            asked
                .split(' ')
                .all(|word| row.split(' ').any(|has| has == word))
        })
    }
}

/// The union of some sets.
#[derive(Debug, Default)]
pub struct Grid {
    /// Distinct, in the order of their rows.
    pub points: Vec<Point>,
    pub skipped: Vec<Skipped>,
}

/// Refuses a number of combinations past the limit. Call it before making them.
pub fn check_count(count: usize) -> Result<()> {
    if count <= MAX_POINTS {
        return Ok(());
    }
    Err(Error::input(format!(
        "the grid has too many points: {count} or more, and the limit is {MAX_POINTS}"
    ))
    .with_help(
        "use a step in a range (30..120:30), name fewer architectures, or run it as several grids",
    ))
}

/// Each of `specs` with each of `values`; with no values, as they are.
fn vary<T: Copy>(specs: Vec<Spec>, values: &[T], set: impl Fn(&mut Spec, T)) -> Vec<Spec> {
    let with = |spec: &Spec, value| {
        let mut spec = spec.clone();
        set(&mut spec, value);
        spec
    };
    match values {
        [] => specs,
        _ => specs
            .iter()
            .flat_map(|spec| values.iter().map(|&value| with(spec, value)))
            .collect(),
    }
}

impl Set {
    fn architectures(&self) -> &[Arch] {
        if self.arch.is_empty() {
            Arch::ALL
        } else {
            &self.arch
        }
    }

    /// The number of combinations, skipped and equal ones included.
    pub fn count(&self) -> usize {
        let design = [
            self.u.len(),
            self.d.len(),
            self.width.len(),
            self.architectures().len(),
            self.map.len(),
        ];
        let rest = [
            self.sources.len(),
            self.groups.len(),
            self.fold.len(),
            self.target.len(),
            self.tool.len(),
        ];
        design
            .into_iter()
            .chain(rest)
            .fold(1, |count, n| count.saturating_mul(n.max(1)))
    }

    fn specs(&self, bank: Arc<Bank>) -> Vec<Spec> {
        let specs = self
            .architectures()
            .iter()
            .map(|&arch| Spec::new(bank.clone(), arch))
            .collect();
        let specs = vary(specs, &self.u, |spec, u| spec.u = u);
        let specs = vary(specs, &self.d, |spec, d| spec.d = d);
        let specs = vary(specs, &self.width, |spec, width| spec.width = width);
        let specs = vary(specs, &self.map, |spec, map| spec.map = Some(map));
        let specs = vary(specs, &self.groups, |spec, groups| {
            spec.groups = Some(groups)
        });
        let specs = vary(specs, &self.fold, |spec, fold| spec.fold = Some(fold));
        vary(specs, &self.target, |spec, target| spec.target = target)
    }

    fn point(
        &self,
        asked: &Spec,
        tool: Tool,
        source: &Source,
        m: usize,
        coeffs: &str,
    ) -> Result<Point> {
        let groups = match source {
            Source::Random { k, .. } if asked.arch.has_groups() && k * asked.u <= MAX_FILTERS => {
                asked
                    .groups
                    .or_else(|| Some(best_groups(k * asked.u, m.div_ceil(asked.u))))
            }
            _ => asked.groups,
        };
        let Spec {
            bank,
            arch,
            u,
            d,
            width,
            map,
            groups,
            fold,
            target,
            ..
        } = Spec {
            groups,
            ..asked.clone()
        }
        .resolve()?
        .spec();
        if tool == Tool::Vivado && !target.is_xilinx() {
            return Err(Error::input(format!(
                "Vivado synthesises for xcup and xc7, not for {target}"
            )));
        }
        let (k, map) = (bank.k(), map.unwrap_or(Map::Fabric));
        let part = self.parts.get(&target).cloned();
        if let (Tool::Yosys, Some(part)) = (tool, &part) {
            Device::find(part)?;
        }
        Ok(Point {
            key: Key {
                target,
                tool,
                coeffs: coeffs.to_owned(),
                width,
                u,
                d,
                k,
                m,
                map,
                arch,
                groups,
                fold,
            },
            source: source.clone(),
            part,
            pnr_seeds: self.pnr_seeds.filter(|_| !target.is_xilinx()),
        })
    }

    fn expand(&self) -> Result<Grid> {
        let mut grid = Grid::default();
        let mut bad_groups = None;
        for source in &self.sources {
            let (bank, m, coeffs) = match source.outline() {
                Ok(loaded) => loaded,
                Err(error) => {
                    grid.skipped.push(Skipped {
                        what: source.to_string(),
                        reason: error.to_string(),
                    });
                    continue;
                }
            };
            for spec in self.specs(bank) {
                for &tool in if self.tool.is_empty() {
                    &[Tool::Yosys]
                } else {
                    &self.tool[..]
                } {
                    let point = |spec: &Spec| self.point(spec, tool, source, m, &coeffs);
                    let Err(error) = point(&spec).map(|point| grid.points.push(point)) else {
                        continue;
                    };
                    let without = point(&Spec {
                        groups: None,
                        ..spec.clone()
                    });
                    if without.is_ok() {
                        bad_groups.get_or_insert_with(|| error.clone());
                    }
                    match without {
                        Ok(point) if !spec.arch.has_groups() => grid.points.push(point),
                        _ => grid.skipped.push(Skipped {
                            what: describe(&spec, m),
                            reason: error.to_string(),
                        }),
                    }
                }
            }
        }
        // The architectures without groups must not hide that no G of those asked for can be built.
        bad_groups
            .filter(|_| grid.points.iter().all(|point| point.key.groups.is_none()))
            .map_or(Ok(grid), Err)
    }
}

/// What was asked for, such as `4×30 U=2 share-tree dsp G=9 on xcup`.
fn describe(spec: &Spec, m: usize) -> String {
    let mut text = format!("{}×{m}", spec.bank.k());
    let mut add = |prefix: &str, value: Option<String>| {
        let _ = value.map(|value| write!(text, " {prefix}{value}"));
    };
    add("U=", (spec.u > 1).then(|| spec.u.to_string()));
    add("D=", (spec.d > 1).then(|| spec.d.to_string()));
    add("", Some(spec.arch.to_string()));
    add("", spec.map.map(|map| map.to_string()));
    add("G=", spec.groups.map(|groups| groups.to_string()));
    add("fold=", spec.fold.map(|fold| fold.to_string()));
    add("on ", Some(spec.target.to_string()));
    text
}

impl Grid {
    /// The distinct points of all the sets. It is an error if none is left.
    pub fn new(sets: &[Set]) -> Result<Self> {
        check_count(sets.iter().map(Set::count).fold(0, usize::saturating_add))?;
        let (mut points, mut skipped) = (BTreeMap::new(), Vec::new());
        for set in sets {
            let grid = set.expand()?;
            skipped.extend(grid.skipped);
            for point in grid.points {
                match points.entry(point.key.clone()) {
                    Entry::Vacant(entry) => drop(entry.insert(point)),
                    Entry::Occupied(mut entry) => entry.get_mut().absorb(point)?,
                }
            }
        }
        skipped.sort();
        skipped.dedup();
        if points.is_empty() {
            let reasons = skipped
                .iter()
                .take(5)
                .map(|skip| format!("\n{}: {}", skip.what, skip.reason));
            return Err(Error::input(format!(
                "nothing is left to run{}",
                reasons.collect::<String>()
            )));
        }
        Ok(Self {
            points: points.into_values().collect(),
            skipped,
        })
    }

    /// Keeps share `index` (from 1) of `count`. Points are dealt out in order of size, so the shares
    /// differ by at most one point and take about as long.
    pub fn shard(&mut self, index: usize, count: usize) {
        let mut points = std::mem::take(&mut self.points);
        points.sort_by_key(|Point { key, pnr_seeds, .. }| {
            (*pnr_seeds, key.map, key.arch, key.k * key.m)
        });
        self.points = points.into_iter().skip(index - 1).step_by(count).collect();
        self.points.sort_by(|a, b| a.key.cmp(&b.key));
    }
}

impl Point {
    /// The resolved request.
    pub fn spec(&self) -> Result<Spec> {
        let Key {
            target,
            width,
            u,
            d,
            map,
            arch,
            groups,
            fold,
            ..
        } = self.key;
        Ok(Spec {
            arch,
            u,
            d,
            width,
            map: Some(map),
            groups,
            fold,
            target,
            ..Spec::new(self.source.load()?.0, self.key.arch)
        })
    }

    /// Takes in another request for the same row.
    fn absorb(&mut self, other: Self) -> Result<()> {
        if self.source.digest() != other.source.digest() {
            return Err(Error::input(format!(
                "two different files would both be {} in the results",
                self.key.coeffs
            ))
            .with_help("rename one of them"));
        }
        if self.part != other.part {
            return Err(
                Error::input(format!("{} is asked for on two parts", self.key))
                    .with_help("a row has one part; run the grid once for each"),
            );
        }
        self.pnr_seeds = self.pnr_seeds.max(other.pnr_seeds);
        Ok(())
    }

    /// A folder name that no other point has, such as `8x120-share-tree-dsp-xcup-1f3a9c07`.
    pub fn slug(&self) -> String {
        let Key {
            k,
            m,
            arch,
            map,
            target,
            ..
        } = self.key;
        let rest = blake3::hash(self.key.to_string().as_bytes()).to_hex();
        format!("{k}x{m}-{arch}-{map}-{target}-{}", &rest[..8])
    }
}
