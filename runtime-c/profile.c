/* The events of a profiled program, each in constant time. Bytes are counted as the bound on memory counts them: the
 * units that the language charges, at the site's bytes for a unit, and 8 for a handle. */
#include "profile.h"
#include "region.c" /* for its chunks */

#define SPG_HANDLE_BYTES 8
/* A family takes this many splits of each member, down to this depth. Any other split starts its own. */
#define SPG_FAMILY_SPLITS 8
#define SPG_FAMILY_DEPTH 3
/* A declared size needs no memory, and so can be any number. */
#define SPG_MOST_UNITS ((uint64_t)1 << 48)

/* The program works on a copy of the descriptor that has room behind it, so region.c need not know of profiles. */
typedef struct {
    spg_region copy, *original;
    spg_life life;
    spg_family family;
    const void *counted_chunk;
    uint64_t chunk_bytes;
    uint32_t slot;
    uint16_t splits, depth;
} spg_watched;

#define SPG_WATCHED_BYTES SPG_ROUND(sizeof(spg_watched), SPG_GRANULE)

static struct {
    spg_record *record;
    spg_tally *tallies;
    spg_watched glob;
    uint64_t regions;
    bool is_muted;
} spg_profile;

SPG_INLINE spg_watched *spg_watched_of(spg_region *region) {
    return region == &spg_glob ? &spg_profile.glob : (spg_watched *)(void *)region;
}

SPG_INLINE uint64_t spg_bytes_of(const spg_site *site, uint64_t units) {
    return (units < SPG_MOST_UNITS ? units : SPG_MOST_UNITS) * site->unit_bytes;
}

/* Starts an event that changes what the site uses. */
SPG_INLINE void spg_begin_event(spg_record *record, spg_site *site) {
    if (SPG_UNLIKELY(++record->now >> record->column_shift > record->open_column)) spg_next_column(record);
    if (site->changed_at <= record->columns[record->open_column].time) site->used_earlier = site->used;
    site->changed_at = record->now;
}

SPG_INLINE void spg_end_event(spg_record *record) {
    spg_column *column = &record->columns[record->open_column];
    if (record->used > column->used) {
        column->used = record->used;
        column->time = record->now;
    }
    if (record->used < column->least_used) column->least_used = record->used;
    if (record->reserved > column->most_reserved) column->most_reserved = record->reserved;
}

/* Renews the copies that the record has of a region. */
SPG_INLINE void spg_publish(spg_record *record, const spg_watched *watched) {
    const spg_life *life = &watched->life;
    spg_life *fullest = &record->sites[life->site].fullest;
    if (watched->slot < SPG_LIVES && record->lives[watched->slot].number == life->number) record->lives[watched->slot] = *life;
    if (life->used > fullest->used || life->number == fullest->number) *fullest = *life;
}

/* A region without a size holds the chunks that it has grown by. */
SPG_INLINE void spg_count_chunks(spg_watched *watched, const spg_region *region, spg_site *site) {
    uint64_t reserved;
    for (const spg_chunk *chunk = region->memory; chunk != watched->counted_chunk; chunk = chunk->older) {
        watched->chunk_bytes += chunk->bytes;
    }
    watched->counted_chunk = region->memory;
    reserved = watched->chunk_bytes > watched->life.used ? watched->chunk_bytes : watched->life.used;
    site->ever_reserved += reserved - watched->life.reserved;
    watched->life.reserved = reserved;
}

SPG_INLINE void spg_use(spg_record *record, spg_region *region, uint64_t bytes, int64_t tally) {
    spg_watched *watched = spg_watched_of(region);
    spg_site *site = &record->sites[watched->life.site];
    spg_profile.tallies[tally].count++;
    spg_profile.tallies[tally].bytes += bytes;
    watched->life.used += bytes;
    record->used += bytes;
    site->ever_used += bytes;
    site->used += bytes;
    if (site->used > site->most_used) site->most_used = site->used;
    if (spg_is_unbounded(region)) {
        record->reserved += bytes;
        spg_count_chunks(watched, region, site);
    }
    spg_publish(record, watched);
    spg_end_event(record);
}

static void spg_take_from_parent(spg_record *record, spg_watched *child, spg_watched *parent, uint64_t units) {
    spg_site *site = &record->sites[parent->life.site];
    child->life.parent = parent->life.number;
    child->life.parent_site = parent->life.site;
    if (parent != &spg_profile.glob && parent->splits < SPG_FAMILY_SPLITS && parent->depth < SPG_FAMILY_DEPTH) {
        parent->splits++;
        child->family = parent->family;
        child->depth = (uint16_t)(parent->depth + 1);
    }
    if (parent->life.asked) {
        uint64_t bytes = spg_bytes_of(site, units);
        parent->life.reserved -= bytes;
        site->ever_reserved -= bytes;
        record->reserved -= bytes;
        spg_publish(record, parent);
    }
}

SPG_API SPG_OUT_OF_LINE spg_region *spg_profile_made(spg_region *region, spg_region *parent, uint64_t units, int64_t site,
                                                     int64_t tally) {
    static const spg_watched blank = {.life = {.parent_site = SPG_NO_SITE}};
    spg_record *record = spg_profile.record;
    spg_site *own = &record->sites[site];
    spg_watched *watched = spg_heap_take(SPG_WATCHED_BYTES);
    if (!watched) spg_out_of_memory();
    SPG_UNPOISON(watched, SPG_WATCHED_BYTES);
    spg_begin_event(record, own);
    *watched = blank;
    watched->copy = *region;
    watched->original = region;
    watched->life.number = ++spg_profile.regions;
    watched->life.site = (uint64_t)site;
    watched->life.made = record->now;
    if (spg_is_unbounded(region)) {
        watched->chunk_bytes = SPG_HANDLE_BYTES + (uint64_t)(region->end - region->next);
    } else {
        watched->life.asked = watched->life.reserved = SPG_HANDLE_BYTES + spg_bytes_of(own, units - 1);
        own->ever_reserved += watched->life.asked;
        record->reserved += watched->life.asked;
    }
    own->made++;
    if (++own->live > own->most_live) own->most_live = own->live;
    if (parent) spg_take_from_parent(record, watched, spg_watched_of(parent), units);
    if (watched->depth == 0) watched->family = (spg_family){(uint64_t)site, own->families++};
    watched->slot = (uint32_t)spg_keep_life(record, watched->family);
    if (watched->slot < SPG_LIVES) record->lives[watched->slot] = watched->life;
    spg_use(record, &watched->copy, SPG_HANDLE_BYTES, tally);
    return &watched->copy;
}

SPG_API SPG_OUT_OF_LINE void spg_profile_charge(spg_region *region, uint64_t units, int64_t tally) {
    spg_record *record = spg_profile.record;
    spg_site *site;
    if (units == 0 || spg_profile.is_muted) return;
    site = &record->sites[spg_watched_of(region)->life.site];
    spg_begin_event(record, site);
    spg_use(record, region, spg_bytes_of(site, units), tally);
}

SPG_API SPG_OUT_OF_LINE void spg_profile_free(spg_region *region) {
    spg_record *record = spg_profile.record;
    spg_watched *watched = spg_watched_of(region);
    spg_life *life = &watched->life;
    spg_site *site = &record->sites[life->site];
    spg_begin_event(record, site);
    life->freed = record->now;
    site->live--;
    site->used -= life->used;
    record->used -= life->used;
    record->reserved -= life->asked ? life->reserved : life->used;
    if (life->freed - life->made > site->longest.freed - site->longest.made) site->longest = *life;
    spg_publish(record, watched);
    spg_end_event(record);
    *watched->original = watched->copy;
    spg_free(watched->original);
    spg_heap_give(watched, SPG_WATCHED_BYTES);
}

SPG_API void spg_profile_mute(bool is_muted) { spg_profile.is_muted = is_muted; }

SPG_API void spg_profile_start(void) {
    spg_record *record = spg_profile.record = spg_open_record();
    spg_profile.tallies = (spg_tally *)(void *)(record->sites + record->site_count);
    spg_profile.glob.life.parent_site = SPG_NO_SITE;
    spg_profile.glob.slot = SPG_LIVES;
}

SPG_API void spg_profile_end(int64_t ending) { spg_profile.record->ending = (uint64_t)ending; }
