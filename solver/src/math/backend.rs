//! The choice of instruction set, made at run time. AVX-512 is left out, since its gain has not been measured.

use std::sync::LazyLock;

use fearless_simd::Level;

#[derive(Clone, Copy, Debug)]
pub enum Backend {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(fearless_simd::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(fearless_simd::Neon),
}

impl Backend {
    /// The fastest that this processor has.
    #[inline]
    pub fn detect() -> Self {
        static BEST: LazyLock<Backend> = LazyLock::new(Backend::probe);
        *BEST
    }

    fn probe() -> Self {
        let _level = Level::new();
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = _level.as_avx2() {
            return Self::Avx2(avx2);
        }
        #[cfg(target_arch = "aarch64")]
        if let Some(neon) = _level.as_neon() {
            return Self::Neon(neon);
        }
        Self::Scalar
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
        }
    }

    /// Every path that this processor can run.
    #[cfg(test)]
    pub fn available() -> [Self; 2] {
        [Self::Scalar, Self::detect()]
    }
}

/// `dispatch!(backend, isa => kernel(isa, …))` compiles the expression once for each instruction
/// set and runs the one that `backend` names.
macro_rules! dispatch {
    ($backend:expr, $isa:ident => $body:expr) => {
        match $backend {
            $crate::math::backend::Backend::Scalar => {
                let $isa = $crate::math::lanes::Scalar;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::math::backend::Backend::Avx2(simd) => dispatch!(@vector simd, $isa => $body),
            #[cfg(target_arch = "aarch64")]
            $crate::math::backend::Backend::Neon(simd) => dispatch!(@vector simd, $isa => $body),
        }
    };
    (@vector $simd:ident, $isa:ident => $body:expr) => {{
        let $isa = $crate::math::vector::Vector($simd);
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $body,
        )
    }};
}
pub(crate) use dispatch;
