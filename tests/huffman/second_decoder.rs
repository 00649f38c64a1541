//! A slow, plain decoder that follows `docs/huf-format.md` step by step and shares no code with the library.

use std::collections::{HashMap, VecDeque};

/// The data, or `None` if the file breaks a rule.
pub fn decode(file: &[u8]) -> Option<Vec<u8>> {
    let mut file = Bits::new(file);
    require(file.bytes(5)? == b"\x89HUF\x01")?;
    let (mut data, mut crc) = (Vec::new(), 0);
    loop {
        let (kind, size, payload_size, checksum) =
            (file.number(8)?, file.number(24)?, file.number(24)?, file.number(32)?);
        require(size <= 131_072)?;
        let payload = file.bytes(payload_size)?;
        let block = match kind {
            0 if size == 0 && payload_size == 0 => Vec::new(),
            1 if size >= 1 && payload_size == size => payload.to_vec(),
            2 if size >= 2 && payload_size == 1 => payload.repeat(size),
            3 if payload_size < size => two_pass(Bits::new(payload), size)?,
            4 if payload_size < size => adaptive(Bits::new(payload), size)?,
            _ => return None,
        };
        crc = crc32(crc, &block);
        require(checksum == crc as usize)?;
        data.extend(block);
        if kind == 0 {
            return file.end().map(|()| data);
        }
    }
}

fn require(rule: bool) -> Option<()> {
    rule.then_some(())
}

fn crc32(crc: u32, bytes: &[u8]) -> u32 {
    let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
    !bytes.iter().fold(!crc, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step))
}

struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    fn bit(&mut self) -> Option<usize> {
        let bit = self.bytes.get(self.position / 8)? >> (7 - self.position % 8) & 1;
        self.position += 1;
        Some(bit.into())
    }

    fn number(&mut self, bits: usize) -> Option<usize> {
        (0..bits).try_fold(0, |number, _| Some(2 * number + self.bit()?))
    }

    fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        let bytes = self.bytes[self.position / 8..].get(..count)?;
        self.position += 8 * count;
        Some(bytes)
    }

    fn fibonacci(&mut self) -> Option<usize> {
        let (mut sum, mut worth, mut next, mut last_bit) = (0, 1, 2, 0);
        while worth < 1000 {
            let bit = self.bit()?;
            if bit + last_bit == 2 {
                return Some(sum - 1);
            }
            (sum, worth, next, last_bit) = (sum + bit * worth, next, worth + next, bit);
        }
        None
    }

    fn fill(&mut self) -> Option<()> {
        require(self.number((8 - self.position % 8) % 8)? == 0)
    }

    fn end(&mut self) -> Option<()> {
        self.fill()?;
        require(self.bit().is_none())
    }
}

fn two_pass(mut payload: Bits, size: usize) -> Option<Vec<u8>> {
    let mut present = Vec::new();
    let (mut covered, mut length, mut runs) = (0, 8, 0);
    while covered < 256 {
        let run = payload.fibonacci()?;
        require((run > 0 || runs == 0) && covered + run <= 256)?;
        for value in (covered..covered + run).filter(|_| runs % 2 == 1) {
            let n = payload.fibonacci()? as i32;
            length += if n % 2 == 0 { n / 2 } else { -(n + 1) / 2 };
            require((1..=12).contains(&length))?;
            present.push((length, value as u8));
        }
        covered += run;
        runs += 1;
    }
    payload.fill()?;
    require(present.iter().map(|&(length, _)| 0.5_f64.powi(length)).sum::<f64>() == 1.0)?;

    present.sort();
    let mut code = HashMap::new();
    let (mut word, mut last_length) = (0, 0);
    for (length, value) in present {
        word <<= length - last_length;
        code.insert((word, length), value);
        (word, last_length) = (word + 1, length);
    }

    let stream_sizes: Vec<_> = (0..8).map(|_| payload.number(16)).collect::<Option<_>>()?;
    let mut data = Vec::new();
    for (i, stream_size) in stream_sizes.into_iter().enumerate() {
        let mut stream = Bits::new(payload.bytes(stream_size)?);
        let (mut word, mut length) = (0, 0);
        while data.len() < size.min((i + 1) * size.div_ceil(8)) {
            (word, length) = (2 * word + stream.bit()?, length + 1);
            if let Some(&value) = code.get(&(word, length)) {
                data.push(value);
                (word, length) = (0, 0);
            }
        }
        stream.end()?;
    }
    payload.end().map(|()| data)
}

#[derive(Clone, Copy, PartialEq)]
enum Node {
    Branch(usize),
    Byte(u8),
    Escape,
    End,
}

/// Nodes with their weights.
type List = Vec<(Node, u32)>;

fn adaptive(mut payload: Bits, size: usize) -> Option<Vec<u8>> {
    let mut list = vec![(Node::Branch(1), 2), (Node::Escape, 1), (Node::End, 1)];
    let mut data = Vec::new();
    loop {
        let (mut place, mut length) = (0, 0);
        while let Node::Branch(c) = list[place].0 {
            (place, length) = (c + payload.bit()?, length + 1);
        }
        assert!(length <= 16, "a word of {length} bits");
        let byte = match list[place].0 {
            Node::Byte(byte) => byte,
            Node::Escape => Some(payload.number(8)? as u8).filter(|&byte| find(&list, Node::Byte(byte)).is_none())?,
            _ => return require(data.len() == size).and(payload.end()).map(|()| data),
        };
        data.push(byte);
        update(&mut list, byte);
    }
}

fn find(list: &List, wanted: Node) -> Option<usize> {
    list.iter().position(|&(node, _)| node == wanted)
}

fn update(list: &mut List, byte: u8) {
    if list[0].1 == 4180 {
        rescale(list);
    }
    if find(list, Node::Byte(byte)).is_none() {
        let n = list.len();
        list.extend([list[n - 1], (Node::Byte(byte), 0)]);
        list[n - 1].0 = Node::Branch(n);
    }
    let mut p = find(list, Node::Byte(byte)).unwrap();
    loop {
        let q = list.iter().position(|&(_, weight)| weight == list[p].1).unwrap();
        list.swap(p, q);
        list[q].1 += 1;
        if q == 0 {
            return;
        }
        p = find(list, Node::Branch(if q % 2 == 1 { q } else { q - 1 })).unwrap();
    }
}

fn rescale(list: &mut List) {
    let leaves = list.iter().rev().filter(|(node, _)| !matches!(node, Node::Branch(_)));
    let mut queue: VecDeque<_> = leaves.map(|&(node, weight)| (node, weight.div_ceil(2))).collect();
    let mut c = list.len() - 2;
    for place in (0..list.len()).rev() {
        let sum = list[c].1 + list[c + 1].1;
        if c > place && queue.front().is_none_or(|&(_, weight)| sum < weight) {
            list[place] = (Node::Branch(c), sum);
            c = c.saturating_sub(2);
        } else {
            list[place] = queue.pop_front().unwrap();
        }
    }
}
