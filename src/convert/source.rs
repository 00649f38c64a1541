//! Opens the inputs, and yields their pages as one stream of events.

use std::iter;
use std::sync::Arc;

use super::Error;
use super::input::{Input, Name, Origin};
use super::options::{Direction, Options};
use super::selection::{Miss, Selection};
use super::text::{counted, quoted};
use crate::ccitt::{self, Hints, Params};
use crate::formats::{self, Format, Paper, Reader, StoredPage};
use crate::page::{Finding, FindingKind};

/// What is known of an input once it is open.
pub(super) struct Source {
    pub(super) name: Name,
    pub(super) format: Format,
    pub(super) is_fax: bool,
    /// The number of pages that will come, if that is known.
    pub(super) pages: Option<usize>,
    /// What is to be told with each of its pages.
    pub(super) finding: Option<Finding>,
    strict: bool,
}

/// The errors in events do not name the file.
pub(super) enum Event<P> {
    Page {
        source: Arc<Source>,
        number: u32,
        page: P,
    },
    /// A page gives nothing. The others are still worth having.
    LostPage {
        number: u32,
        why: Error,
    },
    /// The input cannot be used.
    Failed(Error),
    /// The input has no more to give.
    End,
}

impl Event<StoredPage> {
    /// Passes a page through `work`.
    pub(super) fn then<T>(self, work: impl FnOnce(&Source, u32, StoredPage) -> Result<T, formats::Error>) -> Event<T> {
        match self {
            Self::Page { source, number, page } => match work(&source, number, page) {
                Ok(page) => Event::Page { source, number, page },
                Err(error) => source.failure(number, error),
            },
            Self::LostPage { number, why } => Event::LostPage { number, why },
            Self::Failed(error) => Event::Failed(error),
            Self::End => Event::End,
        }
    }
}

impl Source {
    fn failure<P>(&self, number: u32, error: formats::Error) -> Event<P> {
        use formats::Error::{Ccitt, Malformed, Unsupported};
        // A Netpbm stream comes from another program, and a break in it means that this program has failed. A text
        // that turns into binary data was no text.
        let spares_others = matches!(error, Malformed { .. } | Unsupported(_) | Ccitt(ccitt::Error::Damaged { .. }))
            && !matches!(self.format, Format::Pbm | Format::Text);
        let has_pages = self.is_fax || number > 1 || self.pages.is_some_and(|pages| pages > 1);
        let error = Error::reading(&self.name.path, error);
        let error = if has_pages { error.about(&format!("page {number}")) } else { error };
        match (spares_others, self.strict) {
            (true, false) => Event::LostPage { number, why: error },
            (true, true) if has_pages => {
                Event::Failed(Error::refused(format!("{error}; without --strict, the rest is saved")))
            }
            _ => Event::Failed(error),
        }
    }
}

pub(super) type Events = Box<dyn Iterator<Item = Event<StoredPage>> + Send>;

/// The events of all inputs, each closed by [`Event::End`]. For `banding`, see [`Reader::with_banding`].
pub(super) fn events(
    inputs: Vec<Input>,
    options: &Options,
    banding: Option<Params>,
) -> Result<impl Iterator<Item = Event<StoredPage>> + Send, Error> {
    if inputs.iter().filter(|input| input.name.origin == Origin::Stdin).count() > 1 {
        return Err(Error::usage("standard input can be read only once"));
    }
    let is_alone = inputs.len() == 1;
    Ok(inputs.into_iter().flat_map(move |input| {
        let pages =
            open(input, is_alone, options, banding).unwrap_or_else(|error| Box::new(iter::once(Event::Failed(error))));
        pages.chain([Event::End])
    }))
}

/// The chosen pages of one input.
pub(super) fn open(input: Input, is_alone: bool, options: &Options, banding: Option<Params>) -> Result<Events, Error> {
    let name = input.name.clone();
    let reader = if options.is_text(&name.path, is_alone) {
        Reader::text(input.open()?, options.paper.unwrap_or(Paper::Letter), &options.read, &options.render)
    } else {
        Reader::with_render_options(input.open()?, &options.read, &options.render)
    };
    let reader = reader.map_err(|error| Error::reading(&name.path, error))?;
    let (format, is_fax) = (reader.format(), reader.is_fax());
    if options.direction == Direction::Decode && !is_fax {
        let file = quoted(&name.path);
        return Err(Error::refused(format!(
            "this is a {format} picture, not a fax; to make it one, run: huff-fax encode {file} --fit -o out.tif"
        )));
    }
    let pages = reader.size_hint().1.filter(|_| options.pages.is_none());
    let ignores_hints = !matches!(format, Format::G3 | Format::G4) && options.read.hints != Hints::default();
    let text = format!("a {format} describes itself, so the options for raw streams were ignored");
    let finding = ignores_hints.then(|| Finding::new(FindingKind::OptionIgnored, text));
    let source = Arc::new(Source { name, format, is_fax, pages, finding, strict: options.read.strict });

    let selection = options.pages.clone().unwrap_or_else(Selection::all);
    Ok(Box::new(selection.apply(reader.with_banding(banding)).map(move |(number, page)| match page {
        Ok(page) => Event::Page { source: source.clone(), number, page },
        Err(Miss::Unreadable(error)) => source.failure(number, error),
        Err(Miss::PastEnd { pages }) => {
            let pages = counted(pages as usize, "page");
            Event::Failed(Error::refused(format!("there is no page {number}; the file has {pages}")))
        }
    })))
}
