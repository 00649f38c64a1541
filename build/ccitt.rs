//! Checks the code tables in `tables/` and generates the look-up tables of `src/ccitt/tables.rs`.

#[path = "ccitt/strokes.rs"]
mod strokes;
#[path = "ccitt/words.rs"]
mod words;

use std::fmt::Write;
use std::path::Path;

use strokes::{NO_LEAD, STROKE_BITS, STROKE_NUMBERS};
use words::{Word, check_fits, check_prefix_free, read};

const LONGEST_MAKE_UP: u32 = 2560;
const RUN_BITS: u32 = 13;
/// A run-length code without this many zeros at its start is shorter than `RUN_BITS` by as many bits.
const LONG_RUN_ZEROS: u32 = 4;
const PAIR_BITS: u32 = 12;
const MODE_BITS: u32 = 7;
const BATCH_BITS: u32 = 10;

const VERTICAL: [&str; 7] = ["VL3", "VL2", "VL1", "V0", "VR1", "VR2", "VR3"];
/// Places in the list of modes, which starts with the vertical ones.
const VL1: usize = 2;
const V0: usize = 3;
const PASS: usize = VERTICAL.len();
const HORIZONTAL: usize = PASS + 1;
const UNCOMPRESSED: [&str; 11] =
    ["b", "wb", "wwb", "wwwb", "wwwwb", "wwwww", "exit", "w-exit", "ww-exit", "www-exit", "wwww-exit"];

/// The run-length code of one colour.
struct Runs(Vec<Word>);

impl Runs {
    fn read(folder: &Path, file: &str, control: &[Word]) -> Result<Self, String> {
        let mut words = read(folder, file, (0..64).chain((64..=1728).step_by(64)))?;
        words.extend(read(folder, "extended.txt", (1792..=LONGEST_MAKE_UP).step_by(64))?);
        check_prefix_free(&[control, &words].concat())?;
        check_fits(&words, RUN_BITS)?;
        let is_short = |word: &&Word| word.bits << LONG_RUN_ZEROS >> word.len != 0;
        check_fits(&words.iter().filter(is_short).cloned().collect::<Vec<_>>(), RUN_BITS - LONG_RUN_ZEROS)?;
        Ok(Self(words))
    }

    /// The make-up code, if one is needed, and the terminating code of a run, joined.
    fn encode(&self, run: u32) -> String {
        let end = &self.0[run as usize % 64];
        if run < 64 {
            return end.code();
        }
        let make_up = &self.0[63 + run as usize / 64];
        format!("Code::new({}, {})", make_up.bits << end.len | end.bits, make_up.len + end.len)
    }

    /// The run and the length of the code that `len` bits start with.
    fn decode(&self, bits: u32, len: u32) -> Option<(u32, u32)> {
        let index = self.0.iter().position(|word| word.starts(bits, len))? as u32;
        Some((if index < 64 { index } else { (index - 63) * 64 }, self.0[index as usize].len))
    }
}

/// As many codes as fit `PAIR_BITS` bits and make at most two changes.
fn pair(colours: &[Runs; 2], mut colour: usize, bits: u32) -> String {
    let (mut used, mut changes, mut second, mut total) = (0, 0, 0, 0);
    while let Some((run, len)) = colours[colour].decode(bits, PAIR_BITS - used) {
        // A run of 0 may cancel a change, so it stands alone. A make-up code has no room after a change.
        if changes == 2 || used > 0 && (run == 0 || total == 0) || changes == 1 && run >= 64 {
            break;
        }
        used += len;
        total += run;
        if run < 64 {
            second = if changes == 1 { run } else { 0 };
            changes += 1;
            colour ^= 1;
        }
    }
    format!("Pair::new({used}, {changes}, {colour}, {second}, {total})")
}

/// The vertical codes that `BATCH_BITS` bits start with, up to seven, and a pass code after them.
struct Batch {
    offsets: Vec<i32>,
    /// The bit at which each vertical code starts, four bits apiece.
    starts: u32,
    has_pass: bool,
    len: u32,
}

impl Batch {
    fn new(modes: &[Word], bits: u32) -> Self {
        let next = |used: u32| modes.iter().position(|mode| mode.starts(bits, BATCH_BITS - used));
        let (mut offsets, mut starts, mut len) = (Vec::new(), 0, 0);
        while let Some(index @ ..PASS) = next(len).filter(|_| offsets.len() < 7) {
            starts |= len << (4 * offsets.len());
            offsets.push(offset(index));
            len += modes[index].len;
        }
        let has_pass = next(len) == Some(PASS);
        Self { offsets, starts, has_pass, len: if has_pass { len + modes[PASS].len } else { len } }
    }

    /// Its entry in `BATCHES`, whose fields are explained in `src/ccitt/tables.rs`.
    fn entry(&self) -> String {
        let (mut offsets, mut gaps) = ([0; 8], [0; 8]);
        for (i, &offset) in self.offsets.iter().enumerate() {
            offsets[i] = offset;
            // a1 must not lie left of the change before b1, nor reach the one after it, and must lie right of a0.
            gaps[i] = gaps[i].max(-offset);
            gaps[i + 1] = (offset + 1).max(0);
            if i > 0 {
                gaps[i] = gaps[i].max(offsets[i - 1] - offset + 1);
            }
        }
        let steps: [i32; 8] = std::array::from_fn(|i| 16 * offsets[i] + gaps[i]);
        let count = self.offsets.len();
        let advance = if self.has_pass { count + 2 } else { count };
        let (first_offset, last_offset) = (offsets[0], self.offsets.last().filter(|_| !self.has_pass).unwrap_or(&0));
        format!(
            "Batch {{ steps: {steps:?}, count: {count}, advance: {advance}, \
             first_offset: {first_offset}, last_offset: {last_offset} }}"
        )
    }
}

/// a1 - b1 in a vertical mode.
fn offset(mode: usize) -> i32 {
    mode as i32 - V0 as i32
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", items.into_iter().collect::<Vec<_>>().join(",\n"))
}

/// Returns Rust source for the tables in `folder`, or the first fault in them.
pub fn generate(folder: &Path) -> Result<String, String> {
    let control = read(folder, "control.txt", ["EOL", "uncompressed"])?;
    let colours = [Runs::read(folder, "white.txt", &control)?, Runs::read(folder, "black.txt", &control)?];
    let modes = read(folder, "modes.txt", VERTICAL.into_iter().chain(["pass", "horizontal", "uncompressed"]))?;
    check_prefix_free(&[&control[..1], &modes].concat())?;
    check_fits(&modes[..=HORIZONTAL], MODE_BITS)?;
    let uncompressed = read(folder, "uncompressed.txt", UNCOMPRESSED)?;
    check_prefix_free(&[&control[..1], &uncompressed].concat())?;

    let run_codes = colours.iter().map(|runs| list((0..LONGEST_MAKE_UP).map(|run| runs.encode(run))));
    let runs = colours.iter().map(|runs| {
        let entry = |bits, len| runs.decode(bits, len).map_or(0, |(run, len)| run << 6 | len).to_string();
        let short_bits = RUN_BITS - LONG_RUN_ZEROS;
        list([RUN_BITS, short_bits].map(|len| list((0..1 << short_bits).map(|bits| entry(bits, len)))))
    });
    let pairs = (0..2 << PAIR_BITS).map(|index| pair(&colours, index as usize >> PAIR_BITS, index));
    let (stroke_codes, strokes) = strokes::tables(&modes, &colours);
    let mode_entries = (0..1 << MODE_BITS).map(|bits| match modes.iter().position(|m| m.starts(bits, MODE_BITS)) {
        Some(index @ ..PASS) => format!("(Mode::Vertical({}), {})", offset(index), modes[index].len),
        Some(PASS) => format!("(Mode::Pass, {})", modes[PASS].len),
        Some(HORIZONTAL) => format!("(Mode::Horizontal, {})", modes[HORIZONTAL].len),
        _ => "(Mode::Other, 0)".into(),
    });
    let batches: Vec<_> = (0..1 << BATCH_BITS).map(|bits| Batch::new(&modes, bits)).collect();
    let literals = uncompressed.iter().map(|word| {
        let (white, black, exit) = (word.name.matches('w').count(), word.name.contains('b'), word.name.contains('x'));
        format!("Literal {{ code: {}, white: {white}, black: {black}, exit: {exit} }}", word.code())
    });

    let mut source = String::new();
    for (declaration, value) in [
        ("const LONGEST_MAKE_UP: u32", LONGEST_MAKE_UP.to_string()),
        ("const RUN_BITS: u32", RUN_BITS.to_string()),
        ("const LONG_RUN_ZEROS: u32", LONG_RUN_ZEROS.to_string()),
        ("const PAIR_BITS: u32", PAIR_BITS.to_string()),
        ("const MODE_BITS: u32", MODE_BITS.to_string()),
        ("const BATCH_BITS: u32", BATCH_BITS.to_string()),
        ("const STROKE_BITS: u32", STROKE_BITS.to_string()),
        ("const STROKE_NUMBERS: usize", STROKE_NUMBERS.to_string()),
        ("const NO_LEAD: i32", NO_LEAD.to_string()),
        ("const EOL: Code", control[0].code()),
        ("const UNCOMPRESSED_1D: Code", control[1].code()),
        ("const UNCOMPRESSED_2D: Code", modes[HORIZONTAL + 1].code()),
        ("const V0: Code", modes[V0].code()),
        ("const PASS: Code", modes[PASS].code()),
        ("const HORIZONTAL: Code", modes[HORIZONTAL].code()),
        ("const LONGEST_MAKE_UP_CODE: Code", colours[0].0[63 + LONGEST_MAKE_UP as usize / 64].code()),
        ("static VERTICAL: [Code; 7]", list(modes[..PASS].iter().map(Word::code))),
        ("static RUN_CODES: [[Code; LONGEST_MAKE_UP as usize]; 2]", list(run_codes)),
        ("static RUNS: [[[u32; 1 << (RUN_BITS - LONG_RUN_ZEROS)]; 2]; 2]", list(runs)),
        ("static PAIRS: [Pair; 2 << PAIR_BITS]", list(pairs)),
        ("static STROKE_CODES: [StrokeCode; 2 << STROKE_BITS]", list(stroke_codes)),
        ("static STROKES: [Stroke; STROKE_NUMBERS]", list(strokes)),
        ("static MODES: [(Mode, u8); 1 << MODE_BITS]", list(mode_entries)),
        ("static BATCHES: [Batch; 1 << BATCH_BITS]", list(batches.iter().map(Batch::entry))),
        ("static BATCH_LENS: [u8; 1 << BATCH_BITS]", list(batches.iter().map(|batch| batch.len.to_string()))),
        ("static BATCH_STARTS: [u32; 1 << BATCH_BITS]", list(batches.iter().map(|batch| batch.starts.to_string()))),
        ("static LITERALS: [Literal; 11]", list(literals)),
    ] {
        writeln!(source, "pub(super) {declaration} = {value};").expect("a String takes any text");
    }
    Ok(source)
}
