/* What `spegion profile` adds to a program, and the record that it leaves. No other build has any of it.
 *
 * The record has a fixed size and is up to date after each event, so a run can end in any way. It is made of 64-bit
 * words, which compiler/profile/record.rs reads in this order. Time is the number of events so far. */
#ifndef SPEGION_PROFILE_H
#define SPEGION_PROFILE_H

#include "spegion.h"

#define SPG_COLUMNS 512
#define SPG_SHARES 16
#define SPG_LIVES 384
#define SPG_MESSAGE_BYTES 4608
#define SPG_NO_SITE UINT64_MAX

/* One region. `glob` has the number 0 and the site 0. */
typedef struct {
    uint64_t number, site;
    uint64_t parent, parent_site; /* SPG_NO_SITE unless it is a split */
    uint64_t made, freed;         /* `freed` is 0 while it lives */
    uint64_t asked;               /* its size in bytes, or 0 */
    uint64_t reserved;            /* what its splits have left of that; without a size, its chunks */
    uint64_t used;
} spg_life;

/* A stretch of time, by its fullest moment. */
typedef struct {
    uint64_t time, used;
    uint64_t least_used, most_reserved;
    struct {
        uint64_t site, bytes;
    } shares[SPG_SHARES]; /* the largest parts of `used`, once the column is closed */
} spg_column;

/* All the regions from one `newrgn` or `split`. */
typedef struct {
    uint64_t unit_bytes; /* from the driver */
    uint64_t made, live, most_live;
    uint64_t used, most_used, ever_used, ever_reserved;
    uint64_t changed_at, used_earlier; /* see spg_share_of */
    uint64_t families, skipped, spare; /* see spg_keep_life */
    spg_life fullest, longest;
} spg_site;

typedef struct {
    uint64_t count, bytes;
} spg_tally;

typedef struct {
    uint64_t site_count, tally_count; /* from the driver */
    uint64_t ending;                  /* 0 while it runs, 1 once `main` has returned, and 2 and up for each `exit` */
    uint64_t now, used, reserved;
    uint64_t open_column, column_shift; /* each column has 1 << column_shift events */
    spg_column columns[SPG_COLUMNS];
    spg_life lives[SPG_LIVES]; /* a free slot has the number 0 */
    uint64_t message_length;
    unsigned char message[SPG_MESSAGE_BYTES]; /* of a trap */
    spg_site sites[];                         /* the tallies follow */
} spg_record;

/* Regions that are kept or left out together: the `ordinal`th that started at `site`, and its first splits. */
typedef struct {
    uint64_t site, ordinal;
} spg_family;

/* ---- What the program calls (profile.c) ---- */

SPG_API void spg_profile_start(void);
SPG_API void spg_profile_end(int64_t ending);
/* After a region is made. The program goes on with the descriptor that this gives. `parent` may be NULL. */
SPG_API spg_region *spg_profile_made(spg_region *region, spg_region *parent, uint64_t units, int64_t site, int64_t tally);
/* After the allocations that the units pay for, so that one that fails is not counted. */
SPG_API void spg_profile_charge(spg_region *region, uint64_t units, int64_t tally);
/* In place of spg_free. */
SPG_API void spg_profile_free(spg_region *region);
/* A copy with a declared size is charged that, and not its objects. */
SPG_API void spg_profile_mute(bool is_muted);

/* ---- Keeping the record small (profile_thinning.c) ---- */

/* Opens the next column, at the present time. */
SPG_API SPG_OUT_OF_LINE void spg_next_column(spg_record *record);
/* A slot of `lives` for a new region of the family, or SPG_LIVES if it is left out. */
SPG_API size_t spg_keep_life(spg_record *record, spg_family family);

/* ---- Where the record is (profile_host.c) ---- */

SPG_API spg_record *spg_open_record(void);

#endif
