//! The settings whose values a user picks by name.

use crate::choice::choice;

choice! {
    /// How hits are scored, and profiles built from them.
    pub enum Method {
        /// The sum over all alignments; the more sensitive
        Forward = "forward",
        /// The best alignment, with psiblast's statistics and profiles
        Psiblast = "psiblast",
    }
}

choice! {
    /// How [`Method::Psiblast`] corrects for biased composition: psiblast's modes 0 to 3.
    pub enum Composition {
        /// No correction
        Off = "off" | "0",
        /// Rescale the scores
        Scale = "scale" | "1",
        /// Adjust the matrix where the pair suits it, else rescale
        Conditional = "conditional" | "2",
        /// Always adjust the matrix
        Universal = "universal" | "3",
    }
}

choice! {
    /// How hard the filters look for a large database's weak hits.
    pub enum Sensitivity {
        /// The quickest, and loses the most weak hits
        Fast = "fast",
        /// Quick, and loses few weak hits
        Normal = "normal",
        /// Compares the profile with every position of the database, which takes several times as long
        High = "high",
    }
}

choice! {
    /// A part of the Forward method that can be switched off.
    pub enum Part {
        /// The higher scores of alignments that reach the ends of either sequence
        Ends = "ends",
        /// The correction for the target's local composition
        Composition = "composition",
        /// The correction for the profile's own biased stretches
        LowComplexity = "low-complexity",
        /// The correction for what a residue's neighbours predict of it
        Neighbours = "neighbours",
        /// Gaps that open more readily where the alignment's rows have theirs
        ColumnGaps = "column-gaps",
        /// No longer a part, so this changes nothing
        Posterior = "posterior",
        /// Letting a weak hit into a profile only where many better ones align
        Guard = "guard",
        /// No longer a part, so this changes nothing
        Softening = "softening",
        /// Scoring the weak hits again, once a round's new hits are in the profile
        Rescoring = "rescoring",
        /// Hiding the query's expression tags and linkers
        Tags = "tags",
    }
}

choice! {
    /// How to keep close relatives from outvoting the other rows.
    pub enum WeightMethod {
        /// Position-based, within the block that a column's rows share, as in psiblast
        Blocks = "blocks",
        /// Position-based, over the whole alignment
        Global = "global",
        /// Position-specific independent counts
        Psic = "psic",
        /// Every row counts the same
        None = "none",
    }
}

choice! {
    /// How to allow for residues that the rows happen to lack. M is the prior count.
    pub enum PseudocountMethod {
        /// psiblast's form of the entropy rule
        Psiblast = "psiblast",
        /// M = 28 in every column, like psiblast's -pseudocount
        Constant = "constant",
        /// Fewer as the column's relative entropy grows, measured after M = 5.5
        Entropy = "entropy",
        /// By minimum description length, judged after M = 5.5
        Mdl = "mdl",
        /// None: the observed frequencies
        OddsRatio = "odds-ratio",
        /// The mean of the matrix's scores
        AverageScore = "average-score",
        /// The mean of the matrix's odds
        AverageOdds = "average-odds",
        /// M from the background; by default the square root of the observations
        Background = "background",
        /// M from the matrix; by default the square root of the observations
        Substitution = "substitution",
        /// M = 5 from the matrix for each distinct residue
        PositionBased = "position-based",
        /// M = 0.3 among the unseen residues
        Psic = "psic",
        /// The posterior mean under a Dirichlet mixture
        Dirichlet = "dirichlet",
        /// The geometric mean of entropy and dirichlet, both with more pseudocounts
        Blended = "blended",
    }
}
