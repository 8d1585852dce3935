//! Dirichlet mixtures: priors over what a column may prefer (Brown et al. 1993).

mod text;

use std::sync::LazyLock;

use bio::stats::LogProb;

use crate::alphabet::Frequencies;
use crate::files::Text;

/// The most components in a mixture. The largest published have a few hundred.
pub(crate) const MAX_COMPONENTS: usize = 1000;

/// A weighted sum of Dirichlet densities.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mixture {
    pub components: Vec<Component>,
}

/// One kind of column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Component {
    /// The prior probability of this kind.
    pub weight: f64,
    /// Its pseudocounts.
    pub alphas: Frequencies,
}

impl Mixture {
    /// The mixture that was fitted on alignments of Swiss-Prot sequences.
    pub(crate) fn bundled() -> Self {
        static BUNDLED: LazyLock<Mixture> = LazyLock::new(|| {
            let text = Text::from_bytes("bundled", include_bytes!("sprot50.mix").into());
            text.and_then(Mixture::read).expect("a valid mixture")
        });
        BUNDLED.clone()
    }

    /// Why this is no mixture, if it is not.
    pub(super) fn fault(&self) -> Option<String> {
        let number = self.components.len();
        let total: f64 = self.components.iter().map(|it| it.weight).sum();
        if !(1..=MAX_COMPONENTS).contains(&number) {
            Some(format!(
                "a mixture has 1 to {MAX_COMPONENTS} components, not {number}"
            ))
        } else if !(0.98..=1.02).contains(&total) {
            Some(format!(
                "the components' weights sum to {total:.3}, not to 1"
            ))
        } else {
            self.components
                .iter()
                .find_map(Component::fault)
                .map(str::to_owned)
        }
    }
}

impl Component {
    /// Σ α: how many observations this prior is worth.
    pub(super) fn total(&self) -> f64 {
        self.alphas.iter().sum()
    }

    fn fault(&self) -> Option<&'static str> {
        if !(0.0..=1.0).contains(&self.weight) {
            Some("a component's weight must lie between 0 and 1")
        } else if !self
            .alphas
            .iter()
            .all(|alpha| (1e-30..=1e9).contains(alpha))
        {
            Some("a component's parameters must be above 0 and at most 1e9")
        } else {
            None
        }
    }
}

/// Turns each component's ln P(component, counts) into its posterior, and gives P(counts).
pub(super) fn to_posteriors(joint: &mut [f64]) -> LogProb {
    let evidence = LogProb::ln_sum_exp(&Vec::from_iter(joint.iter().copied().map(LogProb)));
    for value in joint {
        *value = (*value - *evidence).exp();
    }
    evidence
}
