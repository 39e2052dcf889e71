//! The type that names a field. [`table`](super::table) gives it its constants and its rows.

/// A field of a request, such as `d_sr`, or one part of it, such as `rician_k/rd`.
///
/// Each has a constant, whose name is the field's in capitals: [`Field::D_SR`], [`Field::RICIAN_K_RD`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Field(pub(super) u16);

impl Field {
    /// Its place in the table, for arrays by field. It means nothing else.
    #[inline]
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }
}
