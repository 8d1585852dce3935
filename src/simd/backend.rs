//! Choosing an instruction set at run time.

use std::sync::LazyLock;

use super::Simd;
use super::kernel::Kernel;
#[cfg(target_arch = "aarch64")]
use super::neon::Neon;
use super::portable::Portable;
#[cfg(target_arch = "x86_64")]
use super::{avx2::Avx2, avx512::Avx512, sse41::Sse41};

/// Names the back end to use in place of the widest.
const VARIABLE: &str = "PSIFER_SIMD";

/// An instruction set that this CPU has. Every back end gives the same results, bit for bit.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    #[cfg(target_arch = "x86_64")]
    Sse41(Sse41),
    #[cfg(target_arch = "aarch64")]
    Neon(Neon),
    Portable(Portable),
}

static SELECTED: LazyLock<Result<Backend, String>> = LazyLock::new(|| {
    let available = Backend::available();
    let Some(wanted) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else {
        return Ok(available[0]);
    };
    let names: Vec<_> = available.iter().map(|backend| backend.name()).collect();
    let refusal = || {
        format!(
            "{VARIABLE} is {wanted:?}, but this CPU runs only {}",
            names.join(", ")
        )
    };
    available
        .into_iter()
        .find(|backend| wanted == backend.name())
        .ok_or_else(refusal)
});

impl Backend {
    /// The back ends that this CPU runs, widest first.
    pub(crate) fn available() -> Vec<Self> {
        let detected = [
            #[cfg(target_arch = "x86_64")]
            Avx512::detect().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            Avx2::detect().map(Self::Avx2),
            #[cfg(target_arch = "x86_64")]
            Sse41::detect().map(Self::Sse41),
            #[cfg(target_arch = "aarch64")]
            Neon::detect().map(Self::Neon),
            Some(Self::Portable(Portable)),
        ];
        detected.into_iter().flatten().collect()
    }

    /// The widest back end, or the one that `PSIFER_SIMD` names.
    pub(crate) fn selected() -> crate::Result<Self> {
        SELECTED.clone().map_err(crate::Error::usage)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Self::Sse41(_) => "sse4.1",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable(_) => "portable",
        }
    }

    /// The size of a register, for data that is laid out ahead of a kernel.
    pub(crate) fn bytes(self) -> usize {
        struct Width;
        impl Kernel for Width {
            type Output = usize;
            fn run<S: Simd>(self, _: S) -> usize {
                S::BYTES
            }
        }
        self.run(Width)
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.enter(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.enter(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Sse41(simd) => simd.enter(kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => kernel.run(simd),
            Self::Portable(simd) => kernel.run(simd),
        }
    }
}
