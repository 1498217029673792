//! Long runs and large programs make small pages.

use crate::page::Page;

const MOST_PAGE_BYTES: usize = 300_000;

pub fn a_long_run_keeps_its_peak_and_its_totals() {
    let page = Page::of(
        "for i in 0 .. 500000 do
           let whole = newrgn in
           let part = split [3] whole in
           let items = array(if i == 333333 then 1000 else 1, i) at whole in
           freergn whole;
           freergn part
         done",
    );
    assert!(page.0.len() < MOST_PAGE_BYTES, "{}", page.0.len());
    assert_eq!(["peak", "regions", "left"].map(|id| page.figure(id).unwrap()), [8024, 1_000_000, 0]);
    assert!(page.rows("lines")[0].ends_with("| 500,000 | 8,007,992 | 50%"), "{}", page.rows("lines")[0]);

    // The peak lasts for one event of 2,500,000.
    let moments = page.tooltips("timeline");
    let peak = "event 1,666,668: 8,024 bytes live; 8,016 in whole (line 2); 8 in part (line 3); nearby: down to 0 live";
    assert_eq!(moments.iter().filter(|moment| moment.starts_with(peak)).count(), 1, "{moments:#?}");
    assert_eq!(moments.iter().filter(|moment| !moment.contains(": 32 bytes live; 24 in whole")).count(), 1);

    // The sample has the fullest region, goes on to the end, and has the parent of each split.
    let lives = page.tooltips("lifetimes");
    assert!((150..400).contains(&lives.len()), "{}", lives.len());
    assert!(
        lives.iter().any(|life| life.starts_with("#666667 whole (line 2); events 1,666,666 to 1,666,669; used 8,016"))
    );
    assert!(lives.last().unwrap().contains("events 2,4"), "{lives:#?}");
    let parents: Vec<&str> =
        lives.iter().filter_map(|life| life.split("split off ").nth(1)?.split(';').next()).collect();
    assert_eq!(2 * parents.len() + 1, lives.len());
    assert!(parents.iter().all(|parent| lives.iter().any(|life| life.starts_with(parent))));
}

pub fn many_sites_and_long_lines_make_a_small_page() {
    let name = "n".repeat(200);
    let comment = "<&>".repeat(500);
    let line = |units: usize| {
        format!("/* {comment} */ (let {name} = newrgn in 0 [{units}] at {name}; freergn {name}); // {comment}\n")
    };
    let page = Page::of(&format!("for _ in 0 .. 3 do\n{}done", (1..=450).map(line).collect::<String>()));
    assert!(page.0.len() < MOST_PAGE_BYTES, "{}", page.0.len());
    assert_eq!(["peak", "regions"].map(|id| page.figure(id).unwrap()), [8 * 451, 1350]);

    let sites = page.rows("sites");
    let lines = page.rows("lines");
    assert!(sites[0].contains("prog.spg:451 | 3 | 1 | 3,608 |"), "{}", sites[0]);
    assert!(sites.last().unwrap().starts_with("390 more sites | 1,170 |"));
    assert!(lines[0].starts_with("prog.spg:451 | …") && lines[0].contains("newrgn in 0 [450] at"), "{}", lines[0]);
    assert_eq!(lines.last().unwrap(), "425 more lines |  | 2,550 | 2,182,800 | 89%");
    assert!(page.tooltips("lifetimes").iter().any(|life| life.contains("(line 451)")));
}
