//! A list that is cheap to clone, and to compare with its clones.

use std::cmp::Ordering;
use std::ops::Deref;
use std::rc::Rc;

/// The empty one takes no memory.
pub struct Shared<T>(Option<Rc<[T]>>);

impl<T> Shared<T> {
    pub const EMPTY: Shared<T> = Shared(None);

    pub fn single(item: T) -> Shared<T> {
        Shared(Some(Rc::new([item])))
    }

    fn is_clone_of(&self, other: &Shared<T>) -> bool {
        std::ptr::eq::<[T]>(&**self, &**other)
    }
}

impl<T> Default for Shared<T> {
    fn default() -> Shared<T> {
        Shared::EMPTY
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Shared<T> {
        Shared(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl<T> From<Vec<T>> for Shared<T> {
    fn from(items: Vec<T>) -> Shared<T> {
        Shared((!items.is_empty()).then(|| items.into()))
    }
}

impl<T: Eq> PartialEq for Shared<T> {
    fn eq(&self, other: &Shared<T>) -> bool {
        self.is_clone_of(other) || **self == **other
    }
}

impl<T: Eq> Eq for Shared<T> {}

impl<T: Ord> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Shared<T>) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Ord> Ord for Shared<T> {
    fn cmp(&self, other: &Shared<T>) -> Ordering {
        if self.is_clone_of(other) { Ordering::Equal } else { (**self).cmp(other) }
    }
}
