//! Pointers. Each is a block and a byte offset, in the 64 bits that a program may look at.

use faultline_ir::FunctionId;

/// The block's key times 2³², plus a signed offset of 32 bits. So it converts to an integer and
/// back, and pointers into one block compare and subtract as integers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Pointer(pub u64);

/// The block that all functions lie in. It has no bytes.
pub(super) const CODE: u32 = 1;

impl Pointer {
    pub const NULL: Pointer = Pointer(0);

    pub(super) fn to_block(key: u32) -> Pointer {
        Pointer(u64::from(key) << 32)
    }

    pub fn to_function(id: FunctionId) -> Pointer {
        Pointer::to_block(CODE).plus(id.0.into())
    }

    pub fn function(self) -> Option<FunctionId> {
        u32::try_from(self.offset()).ok().filter(|_| self.key() == CODE).map(FunctionId)
    }

    pub fn is_null(self) -> bool {
        self == Pointer::NULL
    }

    /// Tells its block from all others.
    #[inline]
    pub fn key(self) -> u32 {
        (self.0.wrapping_add(1 << 31) >> 32) as u32
    }

    #[inline]
    pub fn offset(self) -> i64 {
        (self.0 as i32).into()
    }

    pub fn start(self) -> Pointer {
        Pointer::to_block(self.key())
    }

    /// Moves by bytes. No distance leads into another block: the offset saturates, far out of bounds.
    #[inline]
    pub fn plus(self, bytes: i64) -> Pointer {
        let offset = self.offset().saturating_add(bytes).clamp(i32::MIN.into(), i32::MAX.into());
        Pointer(self.start().0.wrapping_add(offset as u64))
    }
}
