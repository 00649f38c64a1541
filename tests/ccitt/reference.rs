//! A plain coder, pixel by pixel and bit by bit, as T.4 and T.6 describe it. It shares only the text tables.

use std::collections::HashMap;
use std::sync::LazyLock;

use bitstream_io::{BigEndian, BitRead, BitReader, BitWrite, BitWriter};
use huff_fax::ccitt::{BitOrder, Params};

type Table = HashMap<&'static str, &'static str>;

fn table(texts: &[&'static str]) -> Table {
    let lines = texts.iter().flat_map(|text| text.lines()).filter(|line| !line.starts_with('#'));
    lines.filter_map(|line| line.split_once(' ')).map(|(name, code)| (name, code.trim())).collect()
}

static RUNS: LazyLock<[Table; 2]> = LazyLock::new(|| {
    let extended = include_str!("../../tables/extended.txt");
    [include_str!("../../tables/white.txt"), include_str!("../../tables/black.txt")].map(|own| table(&[own, extended]))
});
static MODES: LazyLock<Table> = LazyLock::new(|| table(&[include_str!("../../tables/modes.txt")]));
const EOL: &str = "000000000001";

/// The first pixel to the right of `after` that differs from its left neighbour and has `colour`.
fn next_change(row: &[bool], after: isize, colour: bool) -> isize {
    let is_change = |&x: &usize| row[x] == colour && (x > 0 && row[x - 1]) != colour;
    ((after + 1) as usize..row.len()).find(is_change).unwrap_or(row.len()) as isize
}

struct Writer {
    bits: BitWriter<Vec<u8>, BigEndian>,
    len: usize,
}

impl Writer {
    fn put(&mut self, code: &str) {
        code.chars().for_each(|bit| self.bits.write_bit(bit == '1').unwrap());
        self.len += code.len();
    }

    fn fill_for(&mut self, len: usize) {
        while !(self.len + len).is_multiple_of(8) {
            self.put("0");
        }
    }

    fn run(&mut self, colour: bool, mut run: isize) {
        while run >= 64 {
            let make_up = (run / 64 * 64).min(2560);
            self.put(RUNS[usize::from(colour)][&*make_up.to_string()]);
            run -= make_up;
        }
        self.put(RUNS[usize::from(colour)][&*run.to_string()]);
    }

    fn row_1d(&mut self, row: &[bool]) {
        if row[0] {
            self.run(false, 0);
        }
        row.chunk_by(|a, b| a == b).for_each(|run| self.run(run[0], run.len() as isize));
    }

    fn row_2d(&mut self, row: &[bool], above: &[bool]) {
        let (mut a0, mut colour) = (-1, false);
        while a0 < row.len() as isize {
            let (a1, b1) = (next_change(row, a0, !colour), next_change(above, a0, !colour));
            let b2 = next_change(above, b1, colour);
            if b2 < a1 {
                self.put(MODES["pass"]);
                a0 = b2;
            } else if (a1 - b1).abs() <= 3 {
                self.put(MODES[["VL3", "VL2", "VL1", "V0", "VR1", "VR2", "VR3"][(a1 - b1 + 3) as usize]]);
                (a0, colour) = (a1, !colour);
            } else {
                let a2 = next_change(row, a1, colour);
                self.put(MODES["horizontal"]);
                self.run(colour, a1 - a0.max(0));
                self.run(!colour, a2 - a1);
                a0 = a2;
            }
        }
    }
}

pub fn encode(rows: &[Vec<bool>], params: &Params) -> Vec<u8> {
    let mut out = Writer { bits: BitWriter::new(Vec::new()), len: 0 };
    let align = |out: &mut Writer| {
        if params.encoded_byte_align {
            out.fill_for(if params.end_of_line { EOL.len() } else { 0 });
        }
    };
    let mut above = &vec![false; params.columns as usize];
    for (y, row) in rows.iter().enumerate() {
        align(&mut out);
        out.put(if params.end_of_line { EOL } else { "" });
        let is_1d = params.k == 0 || params.k > 0 && y % params.k as usize == 0;
        if params.k > 0 {
            out.put(if is_1d { "1" } else { "0" });
        }
        if is_1d {
            out.row_1d(row)
        } else {
            out.row_2d(row, above)
        }
        above = row;
    }
    if params.end_of_block {
        align(&mut out);
        out.put(&format!("{EOL}{}", if params.k > 0 { "1" } else { "" }).repeat(if params.k < 0 { 2 } else { 6 }));
    }
    out.fill_for(0);
    let bytes = out.bits.into_writer().into_iter();
    bytes.map(|byte| if params.bit_order == BitOrder::LsbFirst { byte.reverse_bits() } else { byte }).collect()
}

/// Decodes `height` rows of an MSB-first MH stream with EOLs.
pub fn decode_mh(data: &[u8], width: usize, height: usize) -> Vec<Vec<bool>> {
    let mut bits = BitReader::endian(data, BigEndian);
    let runs = RUNS
        .each_ref()
        .map(|table| table.iter().map(|(run, code)| (*code, run.parse().unwrap())).collect::<HashMap<_, usize>>());
    let mut read_row = || {
        assert!(bits.read_unary::<1>().unwrap() >= 11, "an EOL stands before each row");
        let (mut row, mut colour, mut code) = (Vec::new(), false, String::new());
        loop {
            code.push(if bits.read_bit().unwrap() { '1' } else { '0' });
            let Some(&run) = runs[usize::from(colour)].get(&*code) else { continue };
            row.resize(row.len() + run, colour);
            code.clear();
            colour ^= run < 64;
            if run < 64 && row.len() >= width {
                return row;
            }
        }
    };
    (0..height).map(|_| read_row()).collect()
}
