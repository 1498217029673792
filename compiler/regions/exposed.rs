//! What callers can see of a function: which of its places are open, and the functions that leave it.

use super::effect::{Callee, Latent, Place, Subject};
use super::latents::{Joined, Latents};
use super::summary::Signature;
use super::variables::Variables;
use crate::base::{Code, Diagnostic, HashMap, Span, limits};

/// Numbers the subjects that callers can see, in the order in which they are met.
#[derive(Default)]
pub struct Numbering {
    numbers: HashMap<Subject, Subject>,
    pub place_count: usize,
    latents: Vec<Latent>,
}

impl Numbering {
    pub fn add(&mut self, subject: Subject) -> Subject {
        if subject == Subject::GLOB {
            return subject;
        }
        *self.numbers.entry(subject).or_insert_with(|| match subject {
            Subject::Call(latent) => {
                self.latents.push(latent);
                Subject::Call(Latent::new(self.latents.len() - 1))
            }
            Subject::Local(_) | Subject::Open(_) => {
                self.place_count += 1;
                Subject::Open(Place::new(self.place_count))
            }
        })
    }

    fn add_all(&mut self, subjects: impl IntoIterator<Item = Subject>) {
        for subject in subjects {
            self.add(subject);
        }
    }

    pub fn contains(&self, subject: Subject) -> bool {
        self.numbers.contains_key(&subject)
    }

    pub fn subjects(&self) -> impl Iterator<Item = Subject> {
        self.numbers.keys().copied()
    }

    pub fn number(&self, subject: Subject) -> Subject {
        if subject == Subject::GLOB { subject } else { self.numbers[&subject] }
    }
}

/// How a function meets its callers.
pub struct Interface {
    /// In the summary's numbers.
    pub signature: Signature,
    /// For each open latent effect, the functions that this one adds to it.
    pub escaping: Vec<Option<Callee>>,
}

pub struct Exposed {
    pub interface: Interface,
    pub open: Numbering,
    /// Those that are not open.
    pub latents: Latents,
}

pub fn expose(signature: &Signature, variables: &Variables, span: Span) -> Result<Exposed, Box<Diagnostic>> {
    let limit = |message: String| Box::new(Diagnostic::new(Code::Limit, span, message));

    let mut open = Numbering::default();
    let signature = signature.renamed(&mut |subject| open.add(variables.root_subject(subject)));
    let latents = Latents::resolve(variables, |latent| open.contains(Subject::Call(latent)))
        .ok_or_else(|| limit("the effects of the closures in this function do not settle".to_owned()))?;

    // Functions that escape take the regions that they know along.
    let escaping = |&latent: &Latent| {
        (!variables.members(latent).is_empty())
            .then(|| Joined::new(variables, latent).resolved(&|inner| latents.get(inner)))
    };
    let mut escaping: Vec<Option<Callee>> = open.latents.iter().map(escaping).collect();
    let in_types = open.numbers.len();
    open.add_all(escaping.iter().flatten().flat_map(|callee| callee.effect.subjects()));
    for callee in escaping.iter_mut().flatten() {
        // A place without a region that nothing else mentions would be a new one at each level of a recursion.
        let is_vacant = |held: &Subject| held.place().is_some_and(|place| variables.is_vacant(place));
        callee.holds.retain(|held| open.contains(*held) || !is_vacant(held));
        open.add_all(callee.holds.iter().copied());
    }
    if open.numbers.len() - in_types > limits::HIDDEN_REGIONS {
        let most = limits::HIDDEN_REGIONS;
        return Err(limit(format!("the closures that leave this function know more than {most} regions")));
    }
    Ok(Exposed { interface: Interface { signature, escaping }, open, latents })
}
