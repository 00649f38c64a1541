//! The pages that go to one target: as one file, or as numbered files where a format holds one page.

use std::fs::File;
use std::io::BufWriter;

use huff_fax::formats::{EncodedPage, Format, WriteOptions, Writer};

use crate::failure::Failure;
use crate::names::{Guard, Target};
use crate::output::{Content, Output};
use crate::temporary::Temporary;

pub struct Document {
    target: Target,
    options: WriteOptions,
    content: Content,
    /// Each page gets a file.
    split: bool,
    open: Option<(Writer<BufWriter<File>>, Output)>,
    /// Complete files, with the numbers of their pages.
    staged: Vec<(Temporary, u32)>,
}

impl Document {
    pub fn new(target: Target, options: WriteOptions, strict: bool, guard: &Guard) -> Result<Self, Failure> {
        let split = matches!(options.format, Format::Png | Format::G3 | Format::G4) && !target.is_stream();
        if !split {
            guard.check(&target)?;
        }
        // TIFF goes back to count its pages, and a second page makes a PNG fail.
        let content =
            if strict || matches!(options.format, Format::Tiff | Format::Png) { Content::Held } else { Content::Coded };
        Ok(Self { target, options, content, split, open: None, staged: Vec::new() })
    }

    /// Adds a page. If it gets a file of its own, `number` goes into the name.
    pub fn add(&mut self, number: u32, page: EncodedPage) -> Result<(), Failure> {
        let failure = |error| Failure::writing(&self.target.path, error);
        let (writer, _) = match &mut self.open {
            Some(_) if self.options.format == Format::Png => {
                return Err(Failure::Other(
                    "a PNG holds one page; choose one with --pages, or use --format pbm or pdf".into(),
                ));
            }
            Some(open) => open,
            None => {
                let (file, output) = Output::open(&self.target, self.content)?;
                self.open.insert((Writer::new(file, &self.options).map_err(failure)?, output))
            }
        };
        writer.write_encoded(page).map_err(failure)?;
        if self.split { self.close(number) } else { Ok(()) }
    }

    fn close(&mut self, number: u32) -> Result<(), Failure> {
        if let Some((writer, output)) = self.open.take() {
            let file = writer.finish().map_err(|error| Failure::writing(&self.target.path, error))?;
            let staged = output.finish(file).map_err(|error| Failure::io(&self.target.path, error))?;
            self.staged.extend(staged.map(|file| (file, number)));
        }
        Ok(())
    }

    pub fn commit(mut self, guard: &mut Guard) -> Result<(), Failure> {
        self.close(0)?;
        // Only now is it known whether there are several files, and how many digits make them sort.
        let digits = self.staged.last().filter(|_| self.staged.len() > 1).map(|(_, number)| number.to_string().len());
        let name = |number| digits.map_or_else(|| self.target.clone(), |digits| self.target.numbered(number, digits));
        guard.commit(self.staged.into_iter().map(|(file, number)| (file, name(number))).collect())
    }
}
