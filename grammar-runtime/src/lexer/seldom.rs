//! Memory that most grammars never write to.

use core::mem::ManuallyDrop;
use core::ops::{Deref, DerefMut};

/// A `T` whose code for dropping is behind a pointer, which the first write sets. So a program that cannot write to it does
/// not link that code, and a parse that has not written to it does not run it.
///
/// `T::default()` is never dropped, and so must not allocate.
#[derive(Default)]
pub(super) struct Seldom<T> {
    value: ManuallyDrop<T>,
    clear: Option<extern "C" fn(&mut T)>,
}

/// C's convention tells callers that it cannot unwind, so they need no second copy of their other drops.
extern "C" fn clear<T: Default>(value: &mut T) {
    *value = T::default();
}

impl<T> Deref for Seldom<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Default> DerefMut for Seldom<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.clear = Some(clear);
        &mut self.value
    }
}

impl<T> Drop for Seldom<T> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(clear) = self.clear {
            clear(&mut self.value);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use alloc::rc::Rc;

    #[test]
    fn what_is_written_is_dropped() {
        let shared = Rc::new(());
        let mut seldom = Seldom::<Option<Rc<()>>>::default();
        *seldom = Some(shared.clone());
        assert_eq!(Rc::strong_count(&shared), 2);
        drop(seldom);
        assert_eq!(Rc::strong_count(&shared), 1);
    }
}
