//! Directives are comments that start with `//!`. They steer exercises, and mean nothing to a proof.

use super::tree::Script;
use crate::source::Span;

impl Script {
    /// Each directive from `start` up to `end`, without its `//!`.
    pub fn directives(&self, Span { start, end }: Span) -> impl Iterator<Item = (Span, &str)> {
        let [first, last] = [start, end].map(|offset| self.comments.partition_point(|comment| comment.start < offset));
        self.comments[first..last]
            .iter()
            .filter_map(|&comment| Some((comment, self.source.slice(comment).strip_prefix("//!")?.trim())))
    }
}
