//! Working out which player `--player` means.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use anyhow::{Result, bail};

use crate::platform::printable;
use crate::record::plain_name;

const MOST_LISTED: usize = 30;

/// Whether `query` is all or part of a name, leaving aside ranks, spaces and letter case.
pub fn fits(query: &str, name: &str) -> bool {
    plain_name(name).contains(&plain_name(query))
}

/// The commonest names first.
fn listed(mut players: Vec<(&str, usize)>) -> String {
    players.sort_by_key(|&(_, games)| Reverse(games));
    let names: Vec<_> = players.iter().take(MOST_LISTED).map(|(name, _)| printable(name)).collect();
    let more = players.len() - names.len();
    names.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

/// `query` if it is a player's whole name, or else the name of the only player whom it fits, which is announced.
/// The error lists the players to choose from.
pub fn find_player<'a>(query: &'a str, names: impl IntoIterator<Item = &'a String>) -> Result<&'a str> {
    // A player's rank or rating may differ from game to game, so the first spelling stands for all.
    let mut players = BTreeMap::<String, (&str, usize)>::new();
    names.into_iter().for_each(|name| players.entry(plain_name(name)).or_insert((name, 0)).1 += 1);
    let fitting: Vec<_> = players.values().copied().filter(|(name, _)| fits(query, name)).collect();
    match fitting[..] {
        _ if players.contains_key(&plain_name(query)) => Ok(query),
        _ if players.is_empty() => bail!("no game is by '{query}': the games name no players"),
        [] => bail!("no game is by '{query}'; the players are {}", listed(players.into_values().collect())),
        [(name, _)] => {
            let query = printable(query);
            eprintln!("shobute: taking '{query}' to mean {}, the only player whom it fits", listed(fitting));
            Ok(name)
        }
        _ => bail!("'{query}' fits several players; name one of {}", listed(fitting)),
    }
}
