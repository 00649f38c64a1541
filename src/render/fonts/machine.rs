//! The fonts of the machine, and of the folders that the user names. `fontdb` finds them, and only when one is needed.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::{fs, io};

use fontdb::{Database, FaceInfo, ID};
use hayro_font::FontData;
use skrifa::{FontRef, MetadataProvider};

use super::style::{Family, Style};
use crate::page::{Error, RenderOptions};
use crate::render::findings::quoted;

/// These have a placeholder for every character.
const PLACEHOLDERS: [&str; 2] = ["LastResort", "AdobeBlank"];

pub(in crate::render) struct MachineFonts {
    folders: Vec<PathBuf>,
    uses_system: bool,
    catalogue: OnceLock<Catalogue>,
}

/// A font among those of the machine.
pub(super) struct Face {
    id: ID,
    pub(super) name: String,
    is_from_system: bool,
    /// The characters that it has, in order.
    characters: OnceLock<Vec<u32>>,
}

struct Catalogue {
    database: Database,
    /// By name, so that the choice does not depend on the order of files in a folder.
    faces: Vec<Face>,
}

impl MachineFonts {
    pub(in crate::render) fn new(options: &RenderOptions) -> Result<Arc<Self>, Error> {
        for folder in &options.font_dirs {
            let name = || quoted(folder.as_os_str().as_encoded_bytes());
            fs::read_dir(folder)
                .map_err(|error| io::Error::other(format!("the font folder {} cannot be read: {error}", name())))?;
        }
        Ok(Arc::new(Self {
            folders: options.font_dirs.clone(),
            uses_system: options.system_fonts,
            catalogue: OnceLock::new(),
        }))
    }

    fn catalogue(&self) -> &Catalogue {
        self.catalogue.get_or_init(|| {
            let mut database = Database::new();
            self.folders.iter().for_each(|folder| database.load_fonts_dir(folder));
            let named = database.len();
            if self.uses_system {
                database.load_system_fonts();
            }
            let face = |(index, info): (usize, &FaceInfo)| Face {
                id: info.id,
                name: info.post_script_name.clone(),
                is_from_system: index >= named,
                characters: OnceLock::new(),
            };
            let mut faces: Vec<Face> = database.faces().enumerate().map(face).collect();
            faces.retain(|face| !PLACEHOLDERS.iter().any(|name| face.name.contains(name)));
            faces.sort_by(|a, b| (a.is_from_system, &a.name).cmp(&(b.is_from_system, &b.name)));
            Catalogue { database, faces }
        })
    }

    /// The fonts that have a character, from the one that suits `style` best.
    pub(super) fn having(&self, character: char, style: Style) -> impl Iterator<Item = &Face> {
        let Catalogue { database, faces } = self.catalogue();
        let mut faces: Vec<&Face> = faces.iter().collect();
        faces.sort_by_cached_key(|face| {
            (face.is_from_system, database.face(face.id).map(|info| unlikeness(info, style)))
        });
        faces.into_iter().filter(move |face| face.characters(database).binary_search(&character.into()).is_ok())
    }

    /// The font that a PDF calls `name`. Writers differ in their spaces, commas and hyphens.
    pub(super) fn named(&self, name: &str) -> Option<&Face> {
        let letters = |name: &str| -> String {
            let letters: String = name.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
            letters.replace("regular", "").replace("psmt", "").replace("mt", "").replace("ps", "")
        };
        let wanted = letters(name);
        self.catalogue().faces.iter().find(|face| !wanted.is_empty() && letters(&face.name) == wanted)
    }

    /// The font's file, and its place in that.
    pub(super) fn load(&self, face: &Face) -> Option<(FontData, u32)> {
        self.catalogue().database.with_face_data(face.id, |data, index| (Arc::new(data.to_vec()) as FontData, index))
    }
}

impl Face {
    fn characters(&self, database: &Database) -> &[u32] {
        let read = |data: &[u8], index| {
            let font = FontRef::from_index(data, index).ok()?;
            let mut characters: Vec<u32> = font.charmap().mappings().map(|(character, _)| character).collect();
            characters.sort_unstable();
            Some(characters)
        };
        self.characters.get_or_init(|| database.with_face_data(self.id, read).flatten().unwrap_or_default())
    }
}

/// How a font differs from what is wanted, the gravest difference first.
fn unlikeness(info: &FaceInfo, style: Style) -> (bool, bool, u16, bool, bool) {
    let name = info.post_script_name.to_uppercase();
    let is_of_region = style.region.is_some_and(|region| name.contains(&format!("CJK{region}")));
    let is_serif = name.contains("SERIF") && !name.contains("SANS");
    (
        !is_of_region,
        (info.style != fontdb::Style::Normal) != style.is_italic,
        info.weight.0.abs_diff(if style.is_bold { 700 } else { 400 }),
        is_serif != (style.family == Family::Serif),
        info.monospaced != (style.family == Family::Mono),
    )
}
