//! An `Option` that keeps its memory while it is off, so that a rebuilt problem allocates nothing.

#[derive(Clone, Debug, Default)]
pub struct Optional<T> {
    on: bool,
    value: T,
}

impl<T> Optional<T> {
    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.on.then_some(&self.value)
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.on
    }

    /// Turns it on. The caller must overwrite the stale value.
    #[inline]
    pub fn switch_on(&mut self) -> &mut T {
        self.on = true;
        &mut self.value
    }

    /// Turns it on or off. Where it is on, the caller must overwrite the stale value.
    #[inline]
    pub fn switch(&mut self, on: bool) -> Option<&mut T> {
        self.on = on;
        on.then_some(&mut self.value)
    }
}
