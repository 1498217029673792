/* How a run of any length fits a record of one size. */
#include "profile.h"

/* What a site used at the fullest moment of the open column. Its first change after that moment saves the figure, so
 * that a new fullest moment costs nothing for the other sites. */
static uint64_t spg_share_of(const spg_site *site, const spg_column *column) {
    return site->changed_at > column->time ? site->used_earlier : site->used;
}

static void spg_close_column(const spg_record *record, spg_column *column) {
    for (uint64_t site = 0; site < record->site_count; site++) {
        uint64_t bytes = spg_share_of(&record->sites[site], column);
        size_t place = SPG_SHARES - 1;
        if (bytes <= column->shares[place].bytes) continue;
        for (; place > 0 && column->shares[place - 1].bytes < bytes; place--) column->shares[place] = column->shares[place - 1];
        column->shares[place].site = site;
        column->shares[place].bytes = bytes;
    }
}

/* Of each two columns the fuller stays, so the peak always does. */
static void spg_halve_columns(spg_record *record) {
    for (size_t i = 0; i < SPG_COLUMNS / 2; i++) {
        const spg_column *first = &record->columns[2 * i], *second = first + 1;
        spg_column both = second->used > first->used ? *second : *first;
        both.least_used = first->least_used < second->least_used ? first->least_used : second->least_used;
        both.most_reserved = first->most_reserved > second->most_reserved ? first->most_reserved : second->most_reserved;
        record->columns[i] = both;
    }
    record->column_shift++;
}

SPG_API SPG_OUT_OF_LINE void spg_next_column(spg_record *record) {
    static const spg_column blank = {.least_used = UINT64_MAX};
    uint64_t next;
    spg_close_column(record, &record->columns[record->open_column]);
    if (record->open_column + 1 == SPG_COLUMNS) spg_halve_columns(record);
    next = record->now >> record->column_shift;
    record->columns[next] = blank;
    record->columns[next].time = record->now;
    record->open_column = next;
}

static struct {
    spg_family families[SPG_LIVES]; /* of the regions in `lives` */
    size_t count;
    bool is_final; /* only first families are left */
} spg_kept;

static bool spg_is_left_out(const spg_record *record, spg_family family) {
    return (family.ordinal & record->sites[family.site].skipped) != 0;
}

/* Drops every second family of the site that has the most to spare. */
static void spg_thin_lives(spg_record *record) {
    spg_site *richest = &record->sites[spg_kept.families[0].site];
    for (size_t slot = 1; slot < SPG_LIVES; slot++) {
        spg_site *site = &record->sites[spg_kept.families[slot].site];
        if (site->spare > richest->spare) richest = site;
    }
    spg_kept.is_final = richest->spare == 0;
    if (spg_kept.is_final) return;
    richest->skipped = 2 * richest->skipped + 1;
    for (size_t slot = 0; slot < SPG_LIVES; slot++) {
        if (!spg_is_left_out(record, spg_kept.families[slot])) continue;
        record->lives[slot].number = 0;
        richest->spare--;
        spg_kept.count--;
    }
}

/* A site keeps the families whose ordinals have none of the bits of `skipped`. All but its first are `spare`. */
SPG_API size_t spg_keep_life(spg_record *record, spg_family family) {
    size_t slot = 0;
    for (;; spg_thin_lives(record)) {
        if (spg_kept.is_final || spg_is_left_out(record, family)) return SPG_LIVES;
        if (spg_kept.count < SPG_LIVES) break;
    }
    while (record->lives[slot].number != 0) slot++;
    spg_kept.families[slot] = family;
    spg_kept.count++;
    record->sites[family.site].spare += family.ordinal != 0;
    return slot;
}
