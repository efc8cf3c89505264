//! Register fields, watched for a change.

use hd667xx_model::Model;

pub struct Watched<const N: usize> {
    names: [&'static str; N],
    pub values: [u16; N],
}

impl<const N: usize> Watched<N> {
    pub fn new(names: [&'static str; N], model: &Model) -> Self {
        Watched { names, values: names.map(|name| model.field(name).unwrap_or(0)) }
    }

    pub fn changed(&mut self, model: &Model) -> bool {
        std::mem::replace(self, Self::new(self.names, model)).values != self.values
    }
}
