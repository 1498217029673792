//! The file that a profiled program keeps up to date. `runtime-c/profile.h` has its layout and says what each word is.

const COLUMNS: usize = 512;
const SHARES: usize = 16;
const LIVES: usize = 384;
const MESSAGE_BYTES: usize = 4608;

const HEAD_WORDS: usize = 8;
const COLUMN_WORDS: usize = 4 + 2 * SHARES;
const LIFE_WORDS: usize = 9;
const SITE_WORDS: usize = 13 + 2 * LIFE_WORDS;
const TALLY_WORDS: usize = 2;
const FIRST_LIFE: usize = HEAD_WORDS + COLUMNS * COLUMN_WORDS;
const MESSAGE: usize = FIRST_LIFE + LIVES * LIFE_WORDS;
const FIRST_SITE: usize = MESSAGE + 1 + MESSAGE_BYTES / 8;

/// The site of the global region.
pub const GLOB: usize = 0;

pub struct Record {
    pub ending: u64,
    pub events: u64,
    pub events_per_column: u64,
    /// At least one. The first starts before any event.
    pub columns: Vec<Column>,
    /// Those that thinning has left, in no order.
    pub lives: Vec<Life>,
    pub message: String,
    pub sites: Vec<SiteTotals>,
    pub tallies: Vec<Allocations>,
}

/// A stretch of time, by its fullest moment.
pub struct Column {
    pub time: u64,
    pub used: u64,
    pub least_used: u64,
    pub most_reserved: u64,
    /// Sites with their parts of `used`. Small ones may be missing.
    pub shares: Vec<(usize, u64)>,
}

/// One region.
#[derive(Clone, Copy)]
pub struct Life {
    pub number: u64,
    pub site: usize,
    /// Its number and its site.
    pub parent: Option<(u64, usize)>,
    pub made: u64,
    pub freed: Option<u64>,
    pub asked: Option<u64>,
    pub reserved: u64,
    pub used: u64,
}

pub struct SiteTotals {
    pub made: u64,
    pub live: u64,
    pub most_live: u64,
    pub used: u64,
    pub most_used: u64,
    pub ever_used: u64,
    pub ever_reserved: u64,
    pub fullest: Life,
    /// Of those that were freed.
    pub longest: Option<Life>,
    /// At the fullest moment of the last column.
    last_share: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Allocations {
    pub count: u64,
    pub bytes: u64,
}

impl Allocations {
    pub fn plus(self, more: Allocations) -> Allocations {
        Allocations { count: self.count.saturating_add(more.count), bytes: self.bytes.saturating_add(more.bytes) }
    }
}

impl Column {
    pub fn share(&self, site: usize) -> u64 {
        self.shares.iter().find(|share| share.0 == site).map_or(0, |share| share.1)
    }
}

fn words_of(bytes: &[u8]) -> Vec<u64> {
    bytes.as_chunks().0.iter().map(|word| u64::from_ne_bytes(*word)).collect()
}

fn nonzero(word: u64) -> Option<u64> {
    (word != 0).then_some(word)
}

fn column(words: &[u64], site_count: usize) -> Option<Column> {
    let (&[time, used, least_used, most_reserved], shares) = words.split_first_chunk()?;
    let shares = shares.chunks(2).map(|share| (share[0] as usize, share[1]));
    let shares = shares.filter(|&(site, bytes)| site < site_count && bytes > 0).collect();
    Some(Column { time, used, least_used: least_used.min(used), most_reserved, shares })
}

fn life(words: &[u64], site_count: usize) -> Option<Life> {
    let &[number, site, parent, parent_site, made, freed, asked, reserved, used] = words.first_chunk()?;
    let known = |site: u64| (site < site_count as u64).then_some(site as usize);
    let parent = known(parent_site).filter(|_| number > 0).map(|site| (parent, site));
    Some(Life {
        number,
        site: known(site)?,
        parent,
        made,
        freed: nonzero(freed),
        asked: nonzero(asked),
        reserved,
        used,
    })
}

fn site(words: &[u64], site_count: usize, last_column: &Column) -> Option<SiteTotals> {
    let &[_, made, live, most_live, used, most_used, ever_used, ever_reserved, changed_at, used_earlier] =
        words.first_chunk()?;
    let [fullest, longest] = [2, 1].map(|back| life(&words[SITE_WORDS - back * LIFE_WORDS..], site_count));
    Some(SiteTotals {
        made,
        live,
        most_live,
        used,
        most_used,
        ever_used,
        ever_reserved,
        fullest: fullest?,
        longest: longest.filter(|life| life.number > 0),
        last_share: if changed_at > last_column.time { used_earlier } else { used },
    })
}

impl Record {
    /// The file that a run starts with, given the bytes of a unit at each site.
    pub fn blank(unit_bytes: impl Iterator<Item = u64>, tally_count: usize) -> Vec<u8> {
        let mut words = vec![0; FIRST_SITE];
        words.extend(unit_bytes.flat_map(|bytes| [bytes].into_iter().chain([0; SITE_WORDS - 1])));
        words[0] = ((words.len() - FIRST_SITE) / SITE_WORDS) as u64;
        words[1] = tally_count as u64;
        words.resize(words.len() + tally_count * TALLY_WORDS, 0);
        words.into_iter().flat_map(u64::to_ne_bytes).collect()
    }

    /// `None` if no run can have made this of `blank`. C in the program can write anywhere.
    pub fn read(bytes: &[u8], blank: &[u8]) -> Option<Record> {
        if bytes.len() != blank.len() || bytes[..16] != blank[..16] {
            return None;
        }
        let words = words_of(bytes);
        let &[site_count, _, ending, events, _, _, open_column, column_shift] = words.first_chunk()?;
        if open_column >= COLUMNS as u64 || column_shift >= 54 || events >= 1 << 62 {
            return None;
        }
        let site_count = site_count as usize;

        let columns = words[HEAD_WORDS..].chunks(COLUMN_WORDS).take(open_column as usize + 1);
        let mut columns: Vec<Column> = columns.map(|words| column(words, site_count)).collect::<Option<_>>()?;
        let (sites, tallies) = words[FIRST_SITE..].split_at(site_count * SITE_WORDS);
        let last = columns.last_mut()?;
        let sites: Vec<SiteTotals> =
            sites.chunks(SITE_WORDS).map(|words| site(words, site_count, last)).collect::<Option<_>>()?;
        last.shares = sites.iter().map(|site| site.last_share).enumerate().filter(|share| share.1 > 0).collect();

        let lives = words[FIRST_LIFE..MESSAGE].chunks(LIFE_WORDS).filter_map(|words| life(words, site_count));
        let message = &bytes[8 * (MESSAGE + 1)..][..MESSAGE_BYTES.min(words[MESSAGE] as usize)];
        Some(Record {
            ending,
            events,
            events_per_column: 1 << column_shift,
            columns,
            lives: lives.filter(|life| life.number > 0).collect(),
            message: String::from_utf8_lossy(message).trim_end().to_owned(),
            sites,
            tallies: tallies
                .chunks(TALLY_WORDS)
                .map(|words| Allocations { count: words[0], bytes: words[1] })
                .collect(),
        })
    }

    /// The first of the fullest moments.
    pub fn peak(&self) -> &Column {
        fullest(&self.columns)
    }
}

/// There must be one.
pub fn fullest(columns: &[Column]) -> &Column {
    columns.iter().fold(&columns[0], |best, column| if column.used > best.used { column } else { best })
}
