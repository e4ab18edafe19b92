//! Lays sparse rows over one another, first fit, longest first (Tarjan and Yao, "Storing a Sparse Table", 1979).

use super::writer::Writer;
use crate::support::collections::{CollectVec, Map, Order};
use grammar_format::sections::Section;

/// The cells of a row that differ from its default.
#[derive(Clone, Default)]
pub(super) struct Row {
    /// `column << 16 | value`, ascending. One number hashes and sorts much faster than a pair when unoptimised.
    cells: Vec<u32>,
    pub default: usize,
    /// Those of its LR state.
    pub flags: u16,
}

impl Row {
    #[inline(always)]
    pub fn set(&mut self, column: usize, value: usize) {
        self.cells.push((column << 16 | value & 0xFFFF) as u32);
    }

    pub fn sort(&mut self) {
        self.cells.sort_unstable();
    }

    /// Whether it has a cell for `column`. It must be sorted.
    pub fn lists(&self, column: usize) -> bool {
        self.cells.binary_search_by_key(&column, |&cell| cell as usize >> 16).is_ok()
    }

    /// The row with a cell for each of `columns`.
    pub fn expanded(&self, columns: usize) -> Vec<usize> {
        let mut values = vec![self.default; columns];
        self.cells.iter().for_each(|&cell| values[cell as usize >> 16] = cell as usize & 0xFFFF);
        values
    }
}

/// No row has this column, so a cell that holds it matches nothing.
const VACANT: u32 = 0xFFFF << 16;

/// The lowest base from `from` on that is unused and leaves each cell on a free slot. It tries 64 bases at once.
fn first_fit(cells: &[u32], occupied: &[u64], bases: &[u64], from: usize) -> usize {
    let mut block = from / 64;
    loop {
        let mut blocked = bases[block];
        let mut index = 0;
        while blocked != u64::MAX && index < cells.len() {
            let column = (cells[index] >> 16) as usize;
            let word = block + column / 64;
            let shift = column % 64;
            blocked |= occupied[word] >> shift | (occupied[word + 1] << 1) << (63 - shift);
            index += 1;
        }
        if blocked != u64::MAX {
            return block * 64 + blocked.trailing_ones() as usize;
        }
        block += 1;
    }
}

pub(super) fn write(writer: &mut Writer, rows: &[Row]) {
    let mut order = rows.iter().map(|row| &row.cells[..]).filter(|cells| !cells.is_empty()).collect_vec();
    order.order_by_key(|cells| std::cmp::Reverse(cells.len()));
    let widest = order.iter().filter_map(|cells| cells.last()).max().map_or(0, |&cell| cell as usize >> 16);
    let mut table = Vec::new();
    let mut occupied = Vec::new();
    let mut bases = Vec::new();
    let mut placed = Map::new();
    // Slots only fill up, so a row need not be tried where one with the same columns has failed.
    let mut tried = Map::<Vec<u32>, usize>::new();
    for cells in order {
        placed.get_or_make(cells, |_| {
            let words = (table.len() + widest) / 64 + 4;
            occupied.resize(words, 0);
            bases.resize(words, 0);
            let from = tried.get_or_default(cells.iter().map(|cell| cell >> 16).collect_vec());
            let base = first_fit(cells, &occupied, &bases, *from);
            *from = base;
            bases[base / 64] |= 1 << (base % 64);
            table.resize(table.len().max(base + (cells[cells.len() - 1] as usize >> 16) + 1), VACANT);
            for &cell in cells {
                let slot = base + (cell as usize >> 16);
                table[slot] = cell;
                occupied[slot / 64] |= 1 << (slot % 64);
            }
            base
        });
    }
    for row in rows {
        writer.long(Section::Rows, placed.get(&row.cells[..]).copied().unwrap_or(table.len()));
        writer.words(Section::Rows, [row.default, row.flags.into()]);
    }
    for cell in table {
        writer.long(Section::Cells, cell.rotate_left(16) as usize);
    }
}
