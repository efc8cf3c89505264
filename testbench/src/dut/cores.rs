//! Finds our cores in any design, by their ports.

use crate::circuit::Signals;
use crate::sim::socket::Site;
use hd667xx_chips::Chip;

/// Every block that has all the ports of a core, unless it merely holds one.
pub fn find(signals: &Signals) -> Vec<Site> {
    let at = |prefix| Chip::ALL.into_iter().find_map(|chip| Site::at(signals, prefix, chip).ok());
    let sites = Vec::from_iter(signals.core_prefixes().filter_map(at));
    let holds_another = |site: &Site| {
        sites
            .iter()
            .any(|other| other.prefix != site.prefix && other.prefix.starts_with(&site.prefix))
    };
    sites.iter().filter(|site| !holds_another(site)).cloned().collect()
}
