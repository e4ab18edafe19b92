//! What recovery needs of an open fork: to go back to an earlier token, and to start trials there. There is only one
//! level then.

use super::Forks;
use crate::fork::graph::Below;
use crate::lexer::Cursor;
use crate::lr::Ways;
use alloc::vec::Vec;

impl Forks {
    /// From now on, keeps what [`Self::rewind`] needs.
    pub fn keep_past(&mut self) {
        self.past = Some(Vec::new());
    }

    /// The steps that are left. Recovery gives back those of a stretch that it reads again.
    pub fn budget(&mut self) -> &mut usize {
        &mut self.reducer.budget
    }

    pub fn forget_past(&mut self) {
        self.past.iter_mut().for_each(Vec::clear);
        self.past_heads.clear();
    }

    /// The number of tokens that the ways have read.
    pub fn length(&self) -> usize {
        self.reducer.graph.forest.leaves.len()
    }

    /// The number of levels that are remembered, the present one included.
    pub fn levels(&self) -> usize {
        1 + self.past.as_ref().map_or(0, Vec::len)
    }

    /// Moves the lexer of every way.
    pub fn seek(&mut self, cursor: Cursor) {
        self.heads.iter_mut().for_each(|head| head.0 = cursor);
    }

    /// The lexer's state and the heads so many levels `back`.
    fn level_at(&self, back: usize) -> Option<(Cursor, Vec<u32>)> {
        if back == 0 {
            return Some((self.cursor(), self.heads.iter().map(|&(_, head)| head).collect()));
        }
        let past = self.past.as_deref()?;
        let index = past.len().checked_sub(back)?;
        let start = index.checked_sub(1).map_or(0, |before| past[before].1);
        Some((past[index].0, self.past_heads[start..past[index].1].to_vec()))
    }

    /// The parser so many levels `back`, if it can go back there and trials can start there.
    pub fn ways_at(&self, below: &Below, back: usize) -> Option<(Cursor, Ways)> {
        let (cursor, heads) = self.level_at(back)?;
        let is_kept = |&head: &u32| below.effects.as_ref().is_none_or(|it| it.worlds.can_return_to(self.world(head)));
        (back == 0 || heads.iter().all(is_kept)).then(|| Some((cursor, self.reducer.graph.ways(&heads)?)))?
    }

    pub fn rewind(&mut self, back: usize) {
        if let Some((cursor, heads)) = self.level_at(back) {
            self.heads = heads.into_iter().map(|head| (cursor, head)).collect();
        }
    }
}
