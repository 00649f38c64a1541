//! The `compress`, `decompress` and `codes` commands.
#![cfg(feature = "cli")]

use std::fs;

use assert_cmd::Command;
use serde_json::{Value, json};

const MODES: [&str; 2] = ["", "--adaptive"];

fn huff_fax(args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_huff-fax"));
    command.timeout(std::time::Duration::from_secs(300)).args(args.split_whitespace());
    command
}

fn output(args: &str, input: &[u8]) -> Vec<u8> {
    huff_fax(args).write_stdin(input).assert().success().get_output().stdout.clone()
}

fn message(command: &mut Command, status: i32) -> String {
    String::from_utf8(command.assert().code(status).stdout("").get_output().stderr.clone()).unwrap()
}

fn codes(args: &str, input: &[u8]) -> Value {
    serde_json::from_slice(&output(&format!("codes --json {args}"), input)).unwrap()
}

fn lengths(code: &Value) -> Vec<u64> {
    code["codes"].as_array().unwrap().iter().map(|row| row["length"].as_u64().unwrap()).collect()
}

/// Bytes whose counts are the first Fibonacci numbers.
fn fibonacci_file(values: u8) -> Vec<u8> {
    let counts = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)));
    (0..values).zip(counts).flat_map(|(value, (count, _))| vec![value; count]).collect()
}

#[test]
fn bytes_come_back_through_pipes() {
    for data in [vec![], vec![0], (0..=255).collect(), fibonacci_file(19), fibonacci_file(30)] {
        for mode in MODES {
            let file = output(&format!("compress - -o - {mode}"), &data);
            assert!(output("decompress - -o -", &file) == data, "{} bytes {mode}", data.len());
        }
    }
}

#[test]
fn files_get_and_lose_the_huf_extension() {
    let data = fibonacci_file(19);
    for (mode, kind) in MODES.into_iter().zip([3, 4]) {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("data.bin");
        fs::write(&path, &data).unwrap();
        huff_fax(&format!("compress data.bin {mode}")).current_dir(&dir).assert().success();
        assert_eq!(fs::read(dir.path().join("data.bin.huf")).unwrap()[5], kind, "the first block's kind");
        fs::remove_file(&path).unwrap();
        huff_fax("decompress data.bin.huf").current_dir(&dir).assert().success();
        assert!(fs::read(&path).unwrap() == data);
    }
}

#[test]
fn a_bad_file_gets_status_1_a_reason_and_no_output() {
    // Several blocks, so that some are good before the fault is met.
    let data = b"so much depends upon a red wheel barrow ".repeat(8000);
    for mode in MODES {
        let file = output(&format!("compress - -o - {mode}"), &data);
        let altered = |at: usize, byte: u8| [&file[..at], &[byte], &file[at + 1..]].concat();
        let late = file.len() - 100;
        let cases = [
            (file[..late].to_vec(), "truncated"),
            (file[..file.len() - 11].to_vec(), "truncated"),
            (altered(late, !file[late]), "damaged"),
            ([&file[..], b"\n"].concat(), "trailing bytes"),
            (altered(4, 2), "version 2, which is newer"),
            (data.clone(), "not a .huf file"),
        ];
        for (bad, reason) in cases {
            let dir = tempfile::tempdir().unwrap();
            fs::write(dir.path().join("bad.huf"), bad).unwrap();
            let message = message(huff_fax("decompress bad.huf").current_dir(&dir), 1);
            assert!(message.contains("bad.huf") && message.contains(reason), "{message}");
            assert_eq!(fs::read_dir(&dir).unwrap().count(), 1, "a file was left: {reason}");
        }
    }
}

#[test]
fn codes_for_weights() {
    assert_eq!(lengths(&codes("--weights 1,2,3,5,8", &[])), [4, 4, 3, 2, 1]);
    assert_eq!(lengths(&codes("--weights 1,2,3,5,8 --max-length 3", &[])), [3, 3, 2, 2, 2]);
    assert_eq!(lengths(&codes("--weights 1,2,3,5,8 --max-length 3 --limit halving", &[])), [3, 3, 3, 3, 1]);
    let rows = json!([
        {"symbol": 0, "weight": 0.5, "length": 1, "code": "0"},
        {"symbol": 1, "weight": 0.25, "length": 2, "code": "10"},
        {"symbol": 3, "weight": 0.125, "length": 3, "code": "110"},
        {"symbol": 4, "weight": 0.125, "length": 3, "code": "111"},
    ]);
    let expected = json!({"codes": rows, "average_length": 1.75, "entropy": 1.75});
    assert_eq!(codes("--weights 0.5,0.25,0,0.125,0.125", &[]), expected);
}

#[test]
fn codes_for_bytes() {
    assert_eq!(codes("-", &[]), json!({"codes": [], "average_length": 0.0, "entropy": 0.0}));
    assert_eq!(codes("-", b"aaa")["codes"], json!([{"symbol": 97, "weight": 3, "length": 1, "code": "0"}]));
    for values in [19, 24, 30] {
        let lengths = lengths(&codes("-", &fibonacci_file(values)));
        assert_eq!((lengths.len(), lengths.iter().max()), (values.into(), Some(&16)));
    }
    let table = "  symbol  weight  length  code
      10       1       2  10
 'a'  97       2       1  0
 'b'  98       1       2  11

average length  1.5 bits
entropy         1.5 bits
";
    assert_eq!(String::from_utf8(output("codes -", b"aba\n")).unwrap(), table);
}

#[test]
fn varn_codes() {
    let code = codes("--letter-costs 2,3,3,5 --symbols 13", &[]);
    assert_eq!(code["total_cost"], 76);
    assert_eq!(code["codes"].as_array().unwrap().len(), 13);
    assert!((code["average_cost"].as_f64().unwrap() - 76.0 / 13.0).abs() < 1e-9);
    assert!((code["lower_bound"].as_f64().unwrap() + 13_f64.log(0.631)).abs() < 0.01);
    let rows = json!([{"word": "00", "cost": 2}, {"word": "01", "cost": 3}, {"word": "1", "cost": 2}]);
    assert_eq!(codes("--letter-costs 1,2 --symbols 3", &[])["codes"], rows);
    let many = format!("--letter-costs {} --symbols 79", ["1"; 40].join(","));
    assert_eq!(codes(&many, &[])["codes"][39]["word"], "0.39");
    let table = String::from_utf8(output("codes --letter-costs 2,3,3,5 --symbols 13", &[])).unwrap();
    assert!(table.contains("total cost    76\n") && table.contains("t = 0.6308"), "{table}");
}

#[test]
fn impossible_codes_get_status_1_and_a_reason() {
    let cases = [
        ("--letter-costs 2,3,3,5 --symbols 12", "10 and 13"),
        ("--letter-costs 1,2 --symbols 4000000000", "at most 1048576"),
        ("--weights 1,1,1,1,1 --max-length 2", "at least 3 bits"),
        ("--weights 0,0", "above 0"),
        ("missing\u{1b}.txt", r"missing\u{1b}.txt"),
    ];
    for (args, reason) in cases {
        let message = message(&mut huff_fax(&format!("codes {args}")), 1);
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn wrong_usage_of_codes_gets_status_2() {
    let cases = [
        "",
        "file --weights 1,2",
        "--weights 1,x",
        "--weights -1,2",
        "--weights NaN,inf",
        "--weights 1,2 --max-length 17",
        "--weights 1,2 --symbols 2",
        "--letter-costs 1,2",
        "--letter-costs 0,2 --symbols 2",
        "--letter-costs 1,2 --symbols 2 --limit halving",
    ];
    for args in cases {
        let message = message(&mut huff_fax(&format!("codes {args}")), 2).replace("huff-fax.exe", "huff-fax");
        assert!(message.contains("huff-fax codes") || message.contains("invalid value"), "{message}");
    }
}
