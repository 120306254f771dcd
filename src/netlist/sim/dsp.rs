//! DSP48E1 and DSP48E2 as multiply-add slices: P = Z ± (W + X + Y + CARRYIN).
//!
//! The pre-adder, SIMD, the logic unit, shifts, rounding and pattern detection are refused.

use super::gates::{HIGH, LOW, Node, Signal, sign_extend};
use super::lower::{Modelled, Site};

const P_BITS: usize = 48;

type Word = Vec<Signal>;

/// What sets one generation of the slice apart.
pub(super) struct Slice {
    /// Bits of A that reach the multiplier.
    a_bits: usize,
    opmode_bits: usize,
    /// Parameters with the only value that is modelled, which is their default.
    fixed: &'static [(&'static str, &'static str)],
}

pub(super) const E1: Slice = Slice {
    a_bits: 25,
    opmode_bits: 7,
    fixed: &[("USE_DPORT", "FALSE")],
};
pub(super) const E2: Slice = Slice {
    a_bits: 27,
    opmode_bits: 9,
    fixed: &[
        ("AMULTSEL", "A"),
        ("BMULTSEL", "B"),
        ("USE_WIDEXOR", "FALSE"),
    ],
};

pub(super) fn lower(site: &mut Site<'_>, slice: &Slice) -> Modelled {
    refuse_other_modes(site, slice)?;
    let a = operand(site, 30, ["A", "A_INPUT", "AREG", "ACASCREG"])?;
    let b = operand(site, 18, ["B", "B_INPUT", "BREG", "BCASCREG"])?;
    let product = site.gates().product(&a[..slice.a_bits], &b);
    let m = stage(site, sign_extend(&product, P_BITS), ["MREG", "CEM", "RSTM"])?;
    let c = input(site, "C", P_BITS, ["CREG", "CEC", "RSTC"])?;
    let mut opmode = input(
        site,
        "OPMODE",
        slice.opmode_bits,
        ["OPMODEREG", "CECTRL", "RSTCTRL"],
    )?;
    opmode.resize(E2.opmode_bits, LOW);
    let alumode = input(
        site,
        "ALUMODE",
        2,
        ["ALUMODEREG", "CEALUMODE", "RSTALUMODE"],
    )?;
    let carry = input(
        site,
        "CARRYIN",
        1,
        ["CARRYINREG", "CECARRYIN", "RSTALLCARRYIN"],
    )?[0];

    let feedback: Word = (0..P_BITS)
        .map(|_| site.gates().add(Node::Wire(None)))
        .collect();
    let p = (site.number("PREG", 1, 1)? == 1).then_some(&feedback);
    let multiplier = site.word("USE_MULT", &["MULTIPLY", "DYNAMIC", "NONE"])?;
    let m = (multiplier != "NONE").then_some(&m);
    // The vendor allows A:B past a multiplier that is always on only with two of three registers.
    let inputs = site
        .number("AREG", 1, 2)?
        .max(site.number("BREG", 1, 2)?)
        .min(1);
    let bypass = multiplier != "MULTIPLY"
        || inputs + site.number("MREG", 1, 1)? + u64::from(p.is_some()) >= 2;
    let (zero, ab, cascade) = (vec![LOW; P_BITS], [b, a].concat(), site.bus("PCIN", P_BITS));
    let (zero, c) = (Some(&zero), Some(&c));
    // X and Y each carry a part of the product, so they select it together or not at all.
    let [x_is_m, y_is_m] = [0, 2].map(|i| site.gates().and(opmode[i], !opmode[i + 1]));
    let half = site.gates().xor(x_is_m, y_is_m);
    site.guard(half, "OPMODE")?;
    let x = select(site, &opmode[0..2], &[zero, m, p, bypass.then_some(&ab)])?;
    let y = select(site, &opmode[2..4], &[zero, zero, None, c])?;
    let z = select(
        site,
        &opmode[4..7],
        &[zero, Some(&cascade), p, c, None, None, None, None],
    )?;
    let w = select(site, &opmode[7..9], &[zero, p, None, c])?;

    let gates = site.gates();
    let z: Word = z.iter().map(|&bit| gates.xor(alumode[0], bit)).collect();
    let total = gates.sum(&x, &y, LOW);
    let total = gates.sum(&total, &w, LOW);
    let total = gates.sum(&total, &z, carry);
    let total = total
        .iter()
        .map(|&bit| gates.xor(alumode[1], bit))
        .collect();
    let p = stage(site, total, ["PREG", "CEP", "RSTP"])?;
    for (wire, &bit) in feedback.iter().zip(&p) {
        site.gates().nodes[wire.node()] = Node::Wire(Some(bit));
    }
    site.drive("P", &p)?;
    site.drive("PCOUT", &p)
}

fn refuse_other_modes(site: &mut Site<'_>, slice: &Slice) -> Modelled {
    site.clocked_by("CLK")?;
    let fixed = [
        ("USE_SIMD", "ONE48"),
        ("USE_PATTERN_DETECT", "NO_PATDET"),
        ("AUTORESET_PATDET", "NO_RESET"),
    ];
    for &(name, value) in fixed.iter().chain(slice.fixed) {
        site.word(name, &[value])?;
    }
    site.zero(&[
        "IS_CLK_INVERTED",
        "IS_ALUMODE_INVERTED",
        "IS_CARRYIN_INVERTED",
    ])?;
    site.zero(&["IS_INMODE_INVERTED", "IS_OPMODE_INVERTED"])?;
    site.ignore(&[
        "ADREG",
        "DREG",
        "INMODEREG",
        "CARRYINSELREG",
        "PREADDINSEL",
        "RND",
        "XORSIMD",
    ]);
    site.ignore(&[
        "MASK",
        "PATTERN",
        "SEL_MASK",
        "SEL_PATTERN",
        "AUTORESET_PRIORITY",
    ]);
    for (pin, bits) in [("INMODE", 0..5), ("CARRYINSEL", 0..3), ("ALUMODE", 2..4)] {
        for bit in site.bus(pin, bits.end).drain(bits) {
            site.guard(bit, pin)?;
        }
    }
    let carries = ["CARRYOUT", "CARRYCASCOUT", "MULTSIGNOUT", "XOROUT"];
    let patterns = ["PATTERNDETECT", "PATTERNBDETECT", "OVERFLOW", "UNDERFLOW"];
    carries
        .iter()
        .chain(&patterns)
        .try_for_each(|pin| site.forbid(pin))
}

/// A or B after its registers. With one register, it is the second that is used.
fn operand(
    site: &mut Site<'_>,
    width: usize,
    [pin, source, depth, tap]: [&'static str; 4],
) -> Modelled<Word> {
    let direct = site.word(source, &["DIRECT", "CASCADE"])? == "DIRECT";
    let mut word = site.bus(
        &if direct {
            pin.into()
        } else {
            format!("{pin}CIN")
        },
        width,
    );
    let (registers, tapped) = (site.number(depth, 1, 2)?, site.number(tap, 1, 2)?);
    if tapped != registers && (tapped, registers) != (1, 2) {
        return Err(format!(
            "{tap} = {tapped} is not legal with {depth} = {registers}"
        ));
    }
    let mut stages = vec![word.clone()];
    for number in 3 - registers..=2 {
        word = register(
            site,
            &word,
            &format!("CE{pin}{number}"),
            &format!("RST{pin}"),
        );
        stages.push(word.clone());
    }
    site.drive(&format!("{pin}COUT"), &stages[tapped as usize])
        .map(|()| word)
}

fn input(
    site: &mut Site<'_>,
    pin: &str,
    width: usize,
    controls: [&'static str; 3],
) -> Modelled<Word> {
    let word = site.bus(pin, width);
    stage(site, word, controls)
}

/// `word` after the register that parameter `present` puts in or leaves out.
fn stage(
    site: &mut Site<'_>,
    word: Word,
    [present, enable, reset]: [&'static str; 3],
) -> Modelled<Word> {
    Ok(if site.number(present, 1, 1)? == 1 {
        register(site, &word, enable, reset)
    } else {
        word
    })
}

fn register(site: &mut Site<'_>, word: &[Signal], enable: &str, reset: &str) -> Word {
    let (enable, reset, gates) = (site.pin(enable), site.pin(reset), site.gates());
    let bit = |&d| {
        let (d, enable) = gates.with_reset(d, enable, reset, false);
        gates.register(d, enable, Some(false))
    };
    word.iter().map(bit).collect()
}

/// One of the adder's input multiplexers; `None` is a choice that is illegal or has no model.
fn select(site: &mut Site<'_>, code: &[Signal], choices: &[Option<&Word>]) -> Modelled<Word> {
    let refused: Word = choices
        .iter()
        .map(|choice| if choice.is_none() { HIGH } else { LOW })
        .collect();
    let refused = site.gates().pick(&refused, code);
    site.guard(refused, "OPMODE")?;
    let bit = |i: usize| {
        let column: Word = choices
            .iter()
            .map(|choice| choice.map_or(LOW, |word| word[i]))
            .collect();
        site.gates().pick(&column, code)
    };
    Ok((0..P_BITS).map(bit).collect())
}
