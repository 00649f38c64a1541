//! The `codes` command: prints a Huffman or Varn code.

use std::error::Error;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use clap::{ArgGroup, ValueEnum, value_parser};
use huff_fax::huffman::{self, CodeWord, Limit, MAX_CODE_LENGTH, VarnCode};
use serde_json::{Value, json};

const EXAMPLES: &str = "\
Examples:
  huff-fax codes letter.txt
  huff-fax codes --weights 0.5,0.25,0.125,0.125 --json
  huff-fax codes --weights 1,2,3,5,8 --max-length 3 --limit halving
  huff-fax codes --letter-costs 2,3,3,5 --symbols 13";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
#[command(group(ArgGroup::new("source").required(true).args(["file", "weights", "letter_costs"])))]
pub struct Args {
    /// Build the Huffman code for the bytes of this file; - is standard input
    file: Option<PathBuf>,

    /// Build the Huffman code for symbols 0, 1, ... with these weights; fractions are allowed, and 0 gets no word
    #[arg(long, value_name = "W,W,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = weight)]
    weights: Vec<f64>,

    /// The most bits in a code word, from 1 to 16
    #[arg(long, value_name = "N", default_value_t = MAX_CODE_LENGTH)]
    #[arg(value_parser = value_parser!(u32).range(1..=i64::from(MAX_CODE_LENGTH)))]
    max_length: u32,

    /// How to keep words within --max-length
    #[arg(long, value_name = "METHOD", value_enum, default_value_t = Method::Optimal)]
    limit: Method,

    /// Build a Varn code, for equally likely symbols, from letters 0, 1, ... with these costs
    #[arg(long, value_name = "C,C,...", value_delimiter = ',', allow_hyphen_values = true, value_parser = cost)]
    #[arg(requires = "symbols", conflicts_with_all = ["max_length", "limit"])]
    letter_costs: Vec<f64>,

    /// The number of words in the Varn code; with r letters, N - 1 must be a multiple of r - 1
    #[arg(long, value_name = "N", conflicts_with_all = ["file", "weights"])]
    symbols: Option<usize>,

    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Method {
    /// The best code within the limit (package-merge)
    Optimal,
    /// Halve all counts, never below 1, until the tree fits
    Halving,
}

fn weight(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    number.ok_or("a weight is a number that is not negative, such as 3 or 0.125")
}

fn cost(text: &str) -> Result<f64, &'static str> {
    weight(text).ok().filter(|&number| number > 0.0).ok_or("a cost is a number above 0, such as 2 or 1.5")
}

/// Builds the code and prints it. An error is an [`io::Error`] only if `out` failed.
pub fn run(args: &Args, out: &mut dyn Write) -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::new(out);
    if let Some(symbols) = args.symbols {
        let varn = Varn { code: VarnCode::new(&args.letter_costs, symbols)?, letters: args.letter_costs.len() };
        if args.json { varn.print_json(&mut out) } else { varn.print_table(&mut out) }?;
    } else {
        let code = match &args.file {
            Some(path) => Huffman::of_file(path, args).map_err(|error| format!("{}: {error}", name(path)))?,
            None if args.weights.iter().all(|&weight| weight == 0.0) => Err("at least one weight must be above 0")?,
            None => Huffman::new(&args.weights, args)?,
        };
        if args.json { code.print_json(&mut out) } else { code.print_table(&mut out, args.file.is_some()) }?;
    }
    Ok(out.flush()?)
}

fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { format!("{path:?}") }
}

/// Each symbol that has a word, with its weight.
struct Huffman(Vec<(usize, f64, CodeWord)>);

impl Huffman {
    fn new(weights: &[f64], args: &Args) -> Result<Self, Box<dyn Error>> {
        let limit = match args.limit {
            Method::Optimal => Limit::Optimal,
            Method::Halving => Limit::Halving,
        };
        let words = huffman::canonical_codes(&huffman::limited_lengths(weights, args.max_length, limit)?)?;
        let rows = words.into_iter().enumerate().map(|(symbol, word)| (symbol, weights[symbol], word));
        Ok(Self(rows.filter(|(_, _, word)| word.length() > 0).collect()))
    }

    fn of_file(path: &Path, args: &Args) -> Result<Self, Box<dyn Error>> {
        let input: Box<dyn Read> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let mut input = BufReader::with_capacity(1 << 16, input);
        let mut counts = [0_u64; 256];
        while let chunk @ [_, ..] = input.fill_buf()? {
            chunk.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
            let size = chunk.len();
            input.consume(size);
        }
        Self::new(&counts.map(|count| count as f64), args)
    }

    /// The average length and the entropy, in bits a symbol.
    fn statistics(&self) -> (f64, f64) {
        let total: f64 = self.0.iter().map(|(_, weight, _)| weight).sum();
        let (mut bits, mut information) = (0.0, 0.0);
        for &(_, weight, word) in &self.0 {
            bits += weight * f64::from(word.length());
            information += weight * (total.log2() - weight.log2());
        }
        if self.0.is_empty() { (0.0, 0.0) } else { (bits / total, information / total) }
    }

    fn print_json(&self, out: &mut impl Write) -> io::Result<()> {
        let codes = self.0.iter().map(|&(symbol, weight, word)| {
            json!({"symbol": symbol, "weight": number(weight), "length": word.length(), "code": word.to_string()})
        });
        let (average_length, entropy) = self.statistics();
        print_json(out, codes, &[("average_length", average_length.into()), ("entropy", entropy.into())])
    }

    fn print_table(&self, out: &mut impl Write, bytes: bool) -> io::Result<()> {
        let weights: Vec<_> = self.0.iter().map(|&(_, weight, _)| number(weight).to_string()).collect();
        let width = weights.iter().map(String::len).fold("weight".len(), usize::max);
        writeln!(out, "{:>8}  {:>width$}  length  code", "symbol", "weight")?;
        for (&(symbol, _, word), weight) in self.0.iter().zip(weights) {
            let label = match u8::try_from(symbol) {
                Ok(byte @ b' '..=b'~') if bytes => format!("'{}' {symbol:>3}", char::from(byte)),
                _ => symbol.to_string(),
            };
            writeln!(out, "{label:>8}  {weight:>width$}  {:>6}  {word}", word.length())?;
        }
        let (average_length, entropy) = self.statistics();
        writeln!(out, "\naverage length  {} bits", rounded(average_length))?;
        writeln!(out, "entropy         {} bits", rounded(entropy))
    }
}

struct Varn {
    code: VarnCode,
    letters: usize,
}

impl Varn {
    /// A letter is one of 0-9 and a-z. If there are more than those, letters are numbers with dots between them.
    fn words(&self) -> impl Iterator<Item = (String, f64)> {
        self.code.words().map(|(word, cost)| match self.letters {
            ..=36 => (word.iter().filter_map(|&letter| char::from_digit(letter as u32, 36)).collect(), cost),
            _ => (word.iter().map(usize::to_string).collect::<Vec<_>>().join("."), cost),
        })
    }

    fn print_json(&self, out: &mut impl Write) -> io::Result<()> {
        let codes = self.words().map(|(word, cost)| json!({"word": word, "cost": number(cost)}));
        let figures = [
            ("total_cost", number(self.code.total_cost())),
            ("average_cost", self.code.average_cost().into()),
            ("lower_bound", self.code.lower_bound().into()),
        ];
        print_json(out, codes, &figures)
    }

    fn print_table(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{:>8}  {:>8}  word", "symbol", "cost")?;
        for (symbol, (word, cost)) in self.words().enumerate() {
            writeln!(out, "{symbol:>8}  {:>8}  {word}", rounded(cost))?;
        }
        writeln!(out, "\ntotal cost    {}", rounded(self.code.total_cost()))?;
        writeln!(out, "average cost  {}", rounded(self.code.average_cost()))?;
        writeln!(out, "lower bound   {} (t = {})", rounded(self.code.lower_bound()), rounded(self.code.root()))
    }
}

/// Writes the codes one at a time, because a Varn code can have a million.
fn print_json(out: &mut impl Write, codes: impl Iterator<Item = Value>, figures: &[(&str, Value)]) -> io::Result<()> {
    write!(out, r#"{{"codes":["#)?;
    for (index, code) in codes.enumerate() {
        write!(out, "{}{code}", if index == 0 { "" } else { "," })?;
    }
    write!(out, "]")?;
    for (name, value) in figures {
        write!(out, r#","{name}":{value}"#)?;
    }
    writeln!(out, "}}")
}

/// A whole number has no decimal point.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value < u64::MAX as f64 { (value as u64).into() } else { value.into() }
}

/// Four decimal places, or five significant digits for a small value, without zeros at the end.
fn rounded(value: f64) -> String {
    let text = if value < 0.1 { format!("{value:.4e}") } else { format!("{value:.4}") };
    number(text.parse().unwrap_or(value)).to_string()
}
