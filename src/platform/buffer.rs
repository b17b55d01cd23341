//! Large zeroed arrays on huge pages.

use std::io;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Zeroable;
use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

/// A zeroed slice that the system is asked to keep on huge pages. The search reads its tables at random, and
/// with small pages most of those reads miss the TLB too.
pub struct Buffer<T> {
    /// Keeps the memory mapped. It is reached only through `start`.
    _map: MmapMut,
    start: std::ptr::NonNull<T>,
    len: usize,
    owns: PhantomData<T>,
}

impl<T: Zeroable> Buffer<T> {
    /// Fails, rather than be killed later, if the machine does not have the memory.
    pub fn try_zeroed(len: usize) -> io::Result<Self> {
        const { assert!(align_of::<T>() <= 4096 && !std::mem::needs_drop::<T>()) };
        let bytes = (len.checked_mul(size_of::<T>()))
            .filter(|&bytes| available_memory().is_none_or(|available| bytes as u64 <= available))
            .ok_or(io::ErrorKind::OutOfMemory)?;
        // Linux aligns a mapping to huge pages only if it is a whole number of them.
        let rounded = bytes.checked_next_multiple_of(HUGE_PAGE).filter(|_| bytes > HUGE_PAGE);
        let mut map = MmapMut::map_anon(rounded.unwrap_or(bytes.max(1)))?;
        #[cfg(target_os = "linux")]
        if let Err(error) = map.advise(memmap2::Advice::HugePage) {
            log::debug!("no huge pages: {error}");
        }
        let start = std::ptr::NonNull::from(&mut map[..]).cast();
        Ok(Self { _map: map, start, len, owns: PhantomData })
    }

    /// For sizes that the program cannot do without. Like `vec!`, it ends the process if there is no memory.
    pub fn zeroed(len: usize) -> Self {
        Self::try_zeroed(len)
            .unwrap_or_else(|_| std::alloc::handle_alloc_error(std::alloc::Layout::new::<T>()))
    }

    /// Zeroes every element, which also makes the system hand over any page that it had only promised.
    pub fn clear(&mut self) {
        bytemuck::fill_zeroes(self);
    }
}

/// Linux promises more memory than it has, and kills the process that takes it up on that.
fn available_memory() -> Option<u64> {
    let report = std::fs::read_to_string("/proc/meminfo").ok()?;
    let kilobytes = report.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    Some(kilobytes.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

#[expect(unsafe_code)]
impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `start` is the page-aligned start of a mapping of `len` elements that lives as long as `self`.
        // It began as zeroes, which `Zeroable` makes valid, and only elements or zeroes are written to it.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

#[expect(unsafe_code)]
impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `&mut self` rules out any other reference.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

#[expect(unsafe_code)]
// SAFETY: a buffer owns its elements as a `Box<[T]>` does.
unsafe impl<T: Send> Send for Buffer<T> {}

#[expect(unsafe_code)]
// SAFETY: a shared buffer hands out only shared references to its elements.
unsafe impl<T: Sync> Sync for Buffer<T> {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_buffer_starts_zeroed_and_clears() {
        let mut buffer = Buffer::<u64>::zeroed(1000);
        assert_eq!(*buffer, [0; 1000]);
        buffer[999] = 7;
        assert_eq!(buffer.iter().sum::<u64>(), 7);
        buffer.clear();
        assert_eq!(*buffer, [0; 1000]);
    }

    #[test]
    fn an_impossible_size_is_an_error() {
        assert!(Buffer::<u64>::try_zeroed(usize::MAX / 16).is_err());
        assert!(Buffer::<u64>::try_zeroed(usize::MAX).is_err());
    }
}
