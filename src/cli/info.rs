//! `info`: what a fax file is, and whether it can be sent.

use std::io::{self, Write};
use std::mem;
use std::path::Path;

use huff_fax::ccitt::BitOrder;
use huff_fax::formats::{Format, Picture, Report, Resolution};
use huff_fax::prepare;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::input::{self, Event};
use crate::messages::{self, counted, quoted};
use crate::tally::{Notes, Remarks, Tally, ranges};
use crate::{Outcome, args, pipeline, plan};

/// A page without its pixels.
struct PageFacts {
    width: u32,
    height: u32,
    resolution: Option<Resolution>,
    damaged_rows: Vec<u32>,
    report: Report,
}

#[derive(Default)]
struct FileFacts {
    format: Option<Format>,
    pages: Vec<(u32, PageFacts)>,
    tally: Tally,
}

pub fn run(args: &args::Info) -> Result<Outcome, Failure> {
    let inputs = plan::info(args)?;
    let (mut file, mut worst) = (FileFacts::default(), Outcome::Clean);
    let work = |event| Event::decode(event, |_, picture, report| Ok(examine(picture, report)));
    pipeline::run(args.effort.threads, inputs.events(), work, |event| {
        match event {
            Event::Page { source, number, page: (facts, remarks) } => {
                file.format = Some(source.format);
                file.pages.push((number, facts));
                file.tally.add_page(number, remarks);
            }
            Event::Failed(failure) => file.tally.add_failure(failure, false),
            Event::End(path) => {
                let mut file = mem::take(&mut file);
                file.tally.close();
                worst = worst.max(file.tally.outcome());
                file.print(path, args)?;
            }
        }
        Ok::<_, Failure>(())
    })?;
    Ok(worst)
}

fn examine(picture: Picture, report: Report) -> (PageFacts, Remarks) {
    let page = prepare::binarize(picture, prepare::Binarize::Threshold);
    let remarks = Remarks::new(Some(&page), &report);
    let (width, height) = (page.width(), page.height());
    (PageFacts { width, height, resolution: page.resolution, damaged_rows: page.damaged_rows, report }, remarks)
}

impl FileFacts {
    fn print(&self, path: &Path, args: &args::Info) -> io::Result<()> {
        let name = input::name(path);
        let format = match (&self.tally.failure, self.format) {
            (None, Some(format)) => format,
            (failure, _) => {
                messages::print(&format!(
                    "{name}: {}",
                    failure.as_ref().map_or("it has no pages".into(), Failure::to_string)
                ));
                return Ok(());
            }
        };
        let problems = self.problems(format);
        let mend = format!("huff-fax encode {} --fit -o sendable.tif", quoted(path));
        let notes: Vec<String> = self.tally.notes(args.effort.quiet && !args.json).collect();
        let mut out = io::BufWriter::new(io::stdout().lock());

        if args.json {
            let object = json!({
                "file": path.to_string_lossy(),
                "format": format.to_string().to_lowercase(),
                "pages": self.pages.iter().map(|(_, page)| page.to_json()).collect::<Vec<_>>(),
                "sendable": problems.is_empty(),
                "problems": problems,
                "mend": (!problems.is_empty()).then_some(mend),
                "warnings": notes,
            });
            writeln!(out, "{object}")?;
        } else {
            let kind = if format == Format::Tiff { format.to_string() } else { format!("raw {format} stream") };
            writeln!(out, "{name}: {kind}, {}", counted(self.pages.len(), "page"))?;
            self.pages.iter().try_for_each(|(number, page)| writeln!(out, "  page {number}: {}", page.to_text()))?;
            notes.iter().try_for_each(|note| writeln!(out, "  note: {note}"))?;
            writeln!(out, "  sendable: {}", if problems.is_empty() { "yes" } else { "no" })?;
            problems.iter().try_for_each(|problem| writeln!(out, "    {problem}"))?;
            if !problems.is_empty() {
                writeln!(out, "  to mend it: {mend}")?;
            }
        }
        out.flush()?;
        self.tally.damage().iter().chain(&self.tally.lost).for_each(|text| messages::print(&format!("{name}: {text}")));
        Ok(())
    }

    /// Why the file cannot be sent as it is.
    fn problems(&self, format: Format) -> Vec<String> {
        let mut problems = Notes::default();
        for (number, page) in &self.pages {
            let of_size = prepare::problems(page.width, page.height, page.resolution);
            let of_file = [
                (format != Format::Tiff).then_some("it is a raw stream, and fax servers take TIFF-F"),
                page.report.fault.map(|_| "its data is damaged"),
            ];
            let others = page.report.departures.iter().copied().chain(of_file.into_iter().flatten());
            of_size
                .iter()
                .map(ToString::to_string)
                .chain(others.map(String::from))
                .for_each(|text| problems.add(*number, text));
        }
        problems.lines(self.pages.len()).chain(self.tally.lost.iter().cloned()).collect()
    }
}

impl PageFacts {
    fn bit_order(&self) -> Option<&'static str> {
        self.report.bit_order.map(|order| if order == BitOrder::MsbFirst { "msb" } else { "lsb" })
    }

    fn to_json(&self) -> Value {
        let number = |dpi: f64| if dpi.fract() == 0.0 { json!(dpi as u64) } else { json!(dpi) };
        json!({
            "width": self.width,
            "height": self.height,
            "coding": self.report.coding.map(|coding| coding.to_string().to_lowercase()),
            "bit_order": self.bit_order(),
            "x_dpi": self.resolution.map(|resolution| number(resolution.x_dpi())),
            "y_dpi": self.resolution.map(|resolution| number(resolution.y_dpi())),
            "bytes": self.report.bytes,
            "damaged_rows": self.damaged_rows,
        })
    }

    fn to_text(&self) -> String {
        let round = |dpi: f64| (dpi * 100.0).round() / 100.0;
        let resolution = self.resolution.map(|dpi| format!("{} x {} dpi", round(dpi.x_dpi()), round(dpi.y_dpi())));
        let coding = self.report.coding.zip(self.bit_order()).map(|(coding, order)| format!("{coding}, {order} first"));
        let mut text = format!(
            "{} x {} pixels, {}, {}, {}",
            self.width,
            self.height,
            resolution.unwrap_or("no resolution".into()),
            coding.unwrap_or("no fax coding".into()),
            counted(self.report.bytes as usize, "byte"),
        );
        if !self.damaged_rows.is_empty() {
            text += &format!(", {}: {}", counted(self.damaged_rows.len(), "damaged row"), ranges(&self.damaged_rows));
        }
        text
    }
}
