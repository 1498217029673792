//! What Chromium makes of the page.

use crate::chromium::Chromium;
use crate::figures::SPLITTING;
use crate::folder::Folder;
use serde_json::{Value, json};

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1.0, "{found} is not {expected}");
}

fn assert_self_contained(browser: &Chromium) {
    assert_eq!(browser.events("Network.requestWillBeSent").count(), 1);
    assert_eq!(browser.events("Log.entryAdded").collect::<Vec<_>>(), Vec::<&Value>::new());
}

pub fn the_page_is_drawn() {
    let folder = Folder::with(SPLITTING);
    folder.run(&mut folder.profile("prog.spg -o page.html")).expect(0, "");
    let mut browser = Chromium::open(&folder.path("page.html"));

    // The bound of 168 bytes is over the peak of 88, which is the top of the stack, and 160 are reserved.
    let [floor, bound, peak, stack, reserved] =
        ["#timeline .axis", "#bound-line", "#peak-mark", ".band", "path.reserved"]
            .map(|selector| browser.bounds(selector).remove(0));
    let pixels_per_byte = (floor.top - reserved.top) / 160.0;
    assert!(pixels_per_byte > 1.0);
    assert_near(floor.top - bound.top, 168.0 * pixels_per_byte);
    assert_near(floor.top - stack.top, 88.0 * pixels_per_byte);
    assert_near((peak.top + peak.bottom) / 2.0, stack.top);
    let colours = browser.each(".band", "getComputedStyle(it).fill");
    let keys = browser.each(".legend .key:not(.reserved)", "getComputedStyle(it).backgroundColor");
    assert_eq!(colours.iter().rev().collect::<Vec<_>>(), keys.iter().collect::<Vec<_>>());
    assert!(colours.len() == 3 && colours[0] != colours[1] && colours[1] != colours[2], "{colours:?}");

    // The split lives from event 3 to 7, its parent from 1 to 5, and a line joins them.
    let x = |event: f64| floor.left + (floor.right - floor.left) * event / 8.0;
    let bars = browser.bounds(".life .room");
    let line = browser.bounds(".splits path").remove(0);
    for (bar, (made, freed)) in bars[1..].iter().zip([(1.0, 5.0), (3.0, 7.0)]) {
        assert_near(bar.left, x(made));
        assert_near(bar.right, x(freed));
    }
    assert_near(line.left, x(3.0));
    assert_near(line.top, (bars[1].top + bars[1].bottom) / 2.0);
    assert_near(line.bottom, (bars[2].top + bars[2].bottom) / 2.0);

    browser.call("Input.dispatchMouseEvent", json!({ "type": "mouseMoved", "x": x(4.5), "y": floor.top - 20.0 }));
    let tooltip = "event 4: 88 bytes live\n48 in whole (line 1)\n40 in part (line 3)\n160 reserved";
    assert_eq!(browser.each("rect:hover title", "it.textContent"), [tooltip]);

    for (scheme, paper) in [("light", "rgb(255, 255, 255)"), ("dark", "rgb(20, 23, 28)")] {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        browser.call("Emulation.setEmulatedMedia", json!({ "features": features }));
        assert_eq!(browser.each("body", "getComputedStyle(it).backgroundColor"), [paper]);
    }
    assert_self_contained(&browser);
}

pub fn source_text_stays_text() {
    let file = "<img src=x onerror=f()>&lt;\"é'.spg";
    let arg = "</title><script>f()</script>";
    let lines = [
        r#"let größe = newrgn in // </script></style></svg><img src="x" onerror='f()'> &amp;  日本語 <!--"#,
        r#"while read_byte() >= 0 || fits [1] at größe do ("</code><b>", 0) at größe; assert(false) done"#,
    ];
    let folder = Folder::with("");
    folder.write(file, lines.join("\n"));
    folder.run(folder.profile("-o page.html").args([file, "--", arg])).expect(70, "");
    let mut browser = Chromium::open(&folder.path("page.html"));

    assert_eq!(browser.each("script, img, b, body style", "it.outerHTML"), Vec::<Value>::new());
    assert_eq!(browser.each("head title", "it.text"), [format!("Memory profile of {file}")]);
    assert_eq!(browser.each("h1 code", "it.innerText"), [format!("{file} {arg}")]);
    assert_eq!(browser.each("#ending code", "it.innerText"), [format!("{file}:2:76: trap: assertion")]);
    assert_eq!(browser.each("#sites td:first-child", "it.innerText"), [format!("größe {file}:1")]);
    assert_eq!(browser.each("#lifetimes .name", "it.textContent"), ["größe"]);
    assert_eq!(browser.each("#causes pre", "it.innerText.includes('</script></style></svg><img')"), [true]);
    let selected = browser.each("#lines code", "(getSelection().selectAllChildren(it), getSelection().toString())");
    assert_eq!(selected, [lines[1], lines[0]]);
    assert_self_contained(&browser);
}
