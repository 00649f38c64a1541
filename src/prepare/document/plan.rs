//! Finding the areas of a page, and noting for each cell how it is to be drawn.
//!
//! The regions that are darker than some shade are tried for one shade after another, from light to dark. So an area
//! is found whatever it lies in: a bubble in a shadow, or a marker on a highlight.

use super::area::{Area, Candidate, Fill, is_all_photograph};
use super::surroundings::Surroundings;
use crate::prepare::cells::Cells;
use crate::prepare::histogram::Histogram;
use crate::prepare::percent::percent;
use crate::prepare::regions::{Region, regions};
use crate::prepare::scene::{EVEN, Scene};

/// A stroke is deeper than the grain by so many levels.
const ABOVE_GRAIN: u8 = 3;
/// A blank picture that is darker than this level throughout is black, and no paper in dim light.
const BLACK: u8 = 40;
/// Text on a table is kept if it is deeper than this percentage of the paper's brightness, and other print if it is
/// twice as deep.
const ON_TABLE: u8 = 16;
/// Light print on a table is kept if there are at least so many cells of it.
const WORD: usize = 16;
/// Text in a photograph gets white paper for so many millimetres around it.
const LABEL: usize = 2;
/// Light print under a marker has less than this percentage of its usual brightness.
const DIMMED: u8 = 25;
/// The floor of a cell in which no stroke counts.
const NO_STROKES: u8 = u8::MAX;

pub(super) struct Plan {
    /// How each cell is filled. An area's edge may lie in the cells around its own, so they have it too.
    pub(super) tints: Cells<Area>,
    /// The solid areas, which lie over those.
    pub(super) solids: Cells<Area>,
    /// How many levels deep a stroke must be in each cell.
    pub(super) floors: Cells,
    /// How many cells show the table around a sheet.
    pub(super) table_cells: usize,
    /// The innermost area that each cell is a part of.
    parents: Cells<Area>,
    /// No further area is looked for in these cells.
    is_settled: Cells<bool>,
}

impl Plan {
    /// A page that `is_negative` has no surroundings, since what is dark there was white.
    pub(super) fn of(scene: &Scene, is_negative: bool) -> Self {
        let shades = &scene.shades;
        let (lightest, darkest) =
            shades.values.iter().fold((0, u8::MAX), |(high, low), &shade| (shade.max(high), shade.min(low)));
        let mut plan = Self::filled_with(scene, Area::PAPER, scene.grain + ABOVE_GRAIN);
        if lightest < BLACK && !scene.is_print.values.contains(&true) {
            plan.solids.values.fill(Area { fill: Fill::Solid, tone: lightest, ..Area::PAPER });
            return plan;
        }
        if is_all_photograph(scene) {
            plan = Self::filled_with(scene, Area { fill: Fill::Photograph, ..Area::PAPER }, NO_STROKES);
        } else if !is_negative {
            let Surroundings { regions, white } = Surroundings::find(scene);
            for (region, light_print) in &regions {
                plan.add_table(scene, region, light_print, white);
            }
        }

        // A few cells may be darker than any ink.
        let ink = Histogram::of(scene.darkest.values.iter().copied()).top(shades.len() as u64 * 499 / 500);
        let mut level = percent(lightest, 100 - EVEN);
        while level > darkest {
            let members = shades.zip(&plan.is_settled, |shade, is_settled| (shade < level) & !is_settled);
            for region in regions(&members) {
                let candidate = Candidate { scene, region: &region, parent: plan.parents[region.cells[0]], ink };
                if let Some((area, light_print)) = candidate.judge(|cell| plan.is_settled[cell]) {
                    plan.add_area(&region, area);
                    plan.add_light_print(scene, &light_print, area);
                }
            }
            level = percent(level, 100 - EVEN);
        }
        plan.keep_text_in_photographs(scene);
        if is_negative {
            plan.hide_under_markers(scene);
        }
        plan
    }

    fn filled_with(scene: &Scene, area: Area, floor: u8) -> Self {
        let grid = &scene.shades;
        Self {
            tints: grid.map(|_| area),
            solids: grid.map(|_| Area::PAPER),
            floors: grid.map(|_| floor),
            table_cells: 0,
            parents: grid.map(|_| area),
            is_settled: grid.map(|_| false),
        }
    }

    /// A table is white, but for what is plainly written on it or on something that lies there.
    fn add_table(&mut self, scene: &Scene, region: &Region, light_print: &[usize], white: u8) {
        self.table_cells += region.cells.len();
        let edge = region.outline.iter().flat_map(|crossing| scene.shades.around(crossing.inside, 1));
        let cells = region.cells.iter().copied().chain(edge);
        for cell in cells.clone() {
            (self.is_settled[cell], self.floors[cell]) = (true, NO_STROKES);
        }
        let floor = percent(white, ON_TABLE);
        let is_plain = |&cell: &usize| scene.depth(cell) > if scene.is_text[cell] { floor } else { 2 * floor };
        for cell in cells.filter(|&cell| scene.is_print[cell]).filter(is_plain) {
            for near in scene.shades.around(cell, 3) {
                self.floors[near] = self.floors[near].min(floor);
            }
        }
        if light_print.len() >= WORD {
            let tone = scene.shades.median(region.cells.iter().copied());
            self.add_light_print(scene, light_print, Area { tone, white, ..Area::PAPER });
        }
    }

    fn add_area(&mut self, region: &Region, area: Area) {
        let is_solid = area.fill == Fill::Solid;
        let layer = if is_solid { &mut self.solids } else { &mut self.tints };
        for crossing in &region.outline {
            for cell in layer.around(crossing.inside, 1).filter(|&cell| !self.is_settled[cell]) {
                layer[cell] = area;
            }
        }
        for &cell in &region.cells {
            (layer[cell], self.parents[cell], self.is_settled[cell]) = (area, area, is_solid);
            if area.fill == Fill::Photograph {
                self.floors[cell] = NO_STROKES;
            }
        }
    }

    /// A block of coloured cells can pass for a photograph, and dots would drown the figures in it.
    fn keep_text_in_photographs(&mut self, scene: &Scene) {
        for cell in (0..scene.shades.len()).filter(|&cell| scene.is_text[cell]) {
            if self.parents[cell].fill == Fill::Photograph {
                for near in scene.shades.around(cell, LABEL) {
                    (self.tints[near], self.floors[near]) = (Area::PAPER, scene.grain + ABOVE_GRAIN);
                }
            }
        }
    }

    /// On a dark screen a black marker dims both the print and its ground. The `scene` is that of the negative.
    fn hide_under_markers(&mut self, scene: &Scene) {
        let (cells, is_print) = (0..scene.shades.len(), scene.strong(&scene.is_print));
        let print = !scene.darkest.median(cells.clone().filter(|&cell| is_print[cell]));
        let (ground, lightest) = (!scene.grounds.median(cells.clone()), scene.darkest.eroded(1));
        for cell in cells.filter(|&cell| !scene.grounds[cell] <= ground / 2 && !lightest[cell] < percent(print, DIMMED))
        {
            for near in scene.shades.around(cell, 1) {
                self.floors[near] = self.floors[near].max(percent(print, DIMMED));
            }
        }
    }

    /// Adds the shading of an answer bubble. White borders around each streak of the pencil would leave little of it.
    pub(super) fn add_shading(&mut self, cells: impl Iterator<Item = usize>, shading: Area) {
        for cell in cells {
            if !matches!(self.tints[cell].fill, Fill::Photograph | Fill::Dots) && !self.is_settled[cell] {
                self.tints[cell] = shading;
            }
        }
    }

    /// Light print can be read only on black, whatever becomes of the rest of its `ground`.
    fn add_light_print(&mut self, scene: &Scene, cells: &[usize], ground: Area) {
        for &cell in cells {
            for near in self.solids.around(cell, 1) {
                self.solids[near] = Area { fill: Fill::Solid, tone: ground.tone.min(scene.blankest[cell]), ..ground };
            }
        }
    }
}
