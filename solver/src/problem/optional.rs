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

    /// One that is on where this is, with its value made from this one's in the memory of `room`.
    #[inline]
    pub fn map_into(&self, room: Self, make: impl FnOnce(&T, T) -> T) -> Self {
        let value = if self.on { make(&self.value, room.value) } else { room.value };
        Self { on: self.on, value }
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
