//! What a library calls a profile.

use crate::sequence::{description_of, id_of};

/// A family's names. Any of them may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ProfileNames {
    pub name: String,
    pub accession: String,
    /// The group of related families that it belongs to.
    pub clan: String,
    pub description: String,
}

impl ProfileNames {
    /// The names in a title, for a profile whose file does not keep them apart.
    pub(crate) fn of_title(title: &str) -> Self {
        let (id, rest) = (id_of(title), description_of(title));
        let (name, accession, description) = if let Some(rest) = rest.strip_prefix("; ") {
            // HH-suite has "PF00313.1 ; CSD ; Cold-shock domain".
            let (name, description) = rest.split_once(" ; ").unwrap_or((rest, ""));
            (name, id, description)
        } else if (id.starts_with("CDD:") || id.starts_with("gnl|CDD|"))
            && let Some((accession, rest)) = rest.split_once(", ")
        {
            // CDD has "CDD:239905 cd04458, CSP_CDS, Cold-shock protein".
            let (name, description) = rest.split_once(", ").unwrap_or((rest, ""));
            (name, accession, description)
        } else if is_of_pfam(id_of(rest)) {
            (id, id_of(rest), description_of(rest))
        } else {
            (id, "", rest)
        };
        Self {
            name: name.trim().to_owned(),
            accession: accession.to_owned(),
            clan: String::new(),
            description: description.trim().to_owned(),
        }
    }

    /// The four names between tabs, as a library stores them.
    pub(in crate::db) fn joined(&self) -> String {
        let fields = [&self.name, &self.accession, &self.clan, &self.description];
        fields.map(|field| field.replace('\t', " ")).join("\t")
    }

    /// Undoes [`Self::joined`]. A later release may add fields.
    pub(in crate::db) fn of_joined(text: &str) -> Self {
        let mut fields = text.split('\t');
        let [name, accession, clan, description] =
            std::array::from_fn(|_| fields.next().unwrap_or_default().to_owned());
        Self {
            name,
            accession,
            clan,
            description,
        }
    }
}

fn is_of_pfam(accession: &str) -> bool {
    let number = accession.strip_prefix("PF").unwrap_or_default();
    number.len() >= 5 && number.bytes().all(|it| it.is_ascii_digit() || it == b'.')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_databases_titles_are_taken_apart() {
        for (title, expected) in [
            (
                "PF00313.1 ; CSD ; Cold ; shock",
                "CSD\tPF00313.1\t\tCold ; shock",
            ),
            (
                "CDD:9 cd04458, CSP, Cold, shock",
                "CSP\tcd04458\t\tCold, shock",
            ),
            ("CSD PF00313.1 Cold\tshock", "CSD\tPF00313.1\t\tCold shock"),
            ("1CSP_A PFK, cold; shock", "1CSP_A\t\t\tPFK, cold; shock"),
            ("", "\t\t\t"),
        ] {
            assert_eq!(ProfileNames::of_title(title).joined(), expected);
            assert_eq!(ProfileNames::of_joined(expected).joined(), expected);
        }
    }
}
