//! What a CI job needs of `regress`: shards, seeds, new pictures, and files that open elsewhere.

use crate::Folder;
use crate::run::HELLO;

#[test]
fn shards_are_even_and_together_hold_each_test_once() {
    let folder = Folder::new();
    let listed = |options: &str| {
        let out = folder.run(&format!("regress --list {options}")).expect(0).out;
        Vec::from_iter(out.lines().map(String::from))
    };
    let (mut all, shards) = (
        listed("--seed 1"),
        [1, 2, 3, 4, 5, 6, 7].map(|part| listed(&format!("--shard {part}/7"))),
    );
    assert!(
        shards.iter().all(|shard| [all.len() / 7, all.len().div_ceil(7)].contains(&shard.len()))
    );
    let mut together = shards.concat();
    [&mut all, &mut together].into_iter().for_each(|names| names.sort());
    assert_eq!(together, all);
    for (wrong, words) in
        [("0/3", "the parts are 1/3 to 3/3"), ("4/3", "1/3 to 3/3"), ("2", "I/N"), ("1/0", "I/N")]
    {
        folder.run(&format!("regress --shard {wrong}")).expect(2).says(words);
    }
}

#[test]
fn each_failure_of_a_folder_is_in_one_shard_and_a_spare_shard_passes() {
    let folder = Folder::new();
    folder
        .write("t/a.lcd", HELLO)
        .write("t/b.lcd", "expect 00")
        .run("run t/a.lcd --out t/stray.txt")
        .expect(0);
    folder.run("regress t --shard 1/3").expect(1).says("1 passed, 1 failed").says("stray.txt");
    folder.run("regress t --shard 2/3").expect(1).says("0 passed, 1 failed").says("b.lcd");
    folder.run("regress t --shard 3/3 --junit r.xml").expect(0).says("0 tests on rtl");
    assert!(folder.text("r.xml").contains("tests=\"0\""));
}

#[test]
fn many_seeds_run_every_test_with_each() {
    let folder = Folder::new();
    let ran = folder
        .run("regress --chip hd66704 --filter lockstep --seed 8 --seeds 3 --junit r.xml")
        .expect(0);
    ran.says("2 tests on rtl, seeds 8 to 10").says("6 passed, 0 failed");
    let xml = folder.text("r.xml");
    assert!(
        (8..=10)
            .all(|seed| xml.contains(&format!("name=\"hd66704::lockstep::serial::seed-{seed}\"")))
    );
    folder.run("regress --seeds 0").expect(2);
    folder
        .write("t/a.lcd", HELLO)
        .run("regress t --seeds 3")
        .expect(0)
        .says("each runs once")
        .says("1 passed");
}

#[test]
fn update_writes_and_renews_pictures_and_lists_them() {
    let folder = Folder::new();
    for name in ["new", "same", "stale", "broken", "noted"] {
        folder.write(&format!("t/{name}.lcd"), HELLO);
    }
    folder
        .write("other.lcd", HELLO.replace("Hello", "Hello."))
        .run("run other.lcd --out t/stale.pbm")
        .expect(0);
    folder.run("run t/same.lcd --out t/same.txt --out right.pbm").expect(0);
    folder.write("t/broken.txt", "#.\n.#\n").write("t/noted.txt", "Ask about the contrast.");
    let ran = folder.run("regress t --update").expect(0).says("4 pictures changed");
    let ran = ran.says("wrote t/new.txt").says("wrote t/noted.pbm").says("replaced t/broken.txt");
    assert!(!ran.says("renewed t/stale.pbm: 4 dots changed").out.contains("same.txt"));
    assert_eq!(folder.text("t/noted.txt"), "Ask about the contrast.");
    assert_eq!(
        [folder.text("t/new.txt"), folder.text("t/stale.pbm")],
        [folder.text("t/same.txt"), folder.text("right.pbm")]
    );
    folder.run("regress t --require-pictures").expect(0).says("5 passed");
    folder.run("regress t --update").expect(0).says("no picture changed");
    folder.run("regress --update").expect(2);
}

#[test]
fn update_spares_the_picture_of_a_script_that_fails_and_any_image() {
    let folder = Folder::new();
    folder
        .write("t/a.lcd", format!("{HELLO}\nexpect 00"))
        .run("regress t --update")
        .expect(1)
        .says("was not written");
    assert!(!folder.path("t/a.txt").exists());
    let image = format!("P1 128 80\n{}", "10".repeat(64 * 80));
    folder
        .write("u/logo.pbm", &image)
        .write("u/logo.lcd", "chip hd66741\nimage logo.pbm\nset REV=1 AMP=1 D=1");
    folder.run("regress u --update").expect(1).says("not renewed, since a script loads it");
    assert_eq!(folder.text("u/logo.pbm"), image);
}

#[test]
fn a_failure_fits_100_columns_and_keeps_files_that_have_no_path_of_this_machine() {
    let folder = Folder::new();
    // The widest glass, wrong at both ends, and one of 96 segments.
    let wide = "chip hd66741\nfill cgram 00\nset AMP=1 D=1\n";
    folder.write("t/wide.lcd", wide).write("t/text.lcd", HELLO).run("regress t --update").expect(0);
    folder.write("t/wide.lcd", format!("{wide}at cgram 0\ndata 01\nat cgram 7F\ndata 80"));
    folder.write("t/text.lcd", HELLO.replace("Hello", "Hello          x"));
    let (scripts, kept) = (folder.path("t"), folder.path("kept"));
    let mut command = folder.command(crate::HD667XX, "regress --seed 1 --keep");
    let ran = crate::finish(command.arg(&kept).arg(&scripts)).expect(1);
    let ran = ran
        .says("2 dots differ, on commons 0 to 7 and segments 0 to 127")
        .says("actual, segments 96 to 127");
    let own = folder.path("").display().to_string();
    let widest =
        ran.out.lines().filter(|line| !line.contains(&own)).map(|line| line.chars().count()).max();
    assert_eq!(widest, Some(100));
    assert!(ran.out.contains(&format!("\n 0> #{}\n", ".".repeat(95))));

    let mut names = Vec::new();
    for file in kept.read_dir().unwrap().map(Result::unwrap) {
        let text = String::from_utf8_lossy(&std::fs::read(file.path()).unwrap()).into_owned();
        assert!(!text.contains(own.trim_end_matches('/')), "{file:?}");
        names.extend(
            file.file_name()
                .to_str()
                .unwrap()
                .strip_prefix("hd66741-wide.lcd-1.")
                .map(String::from),
        );
    }
    names.sort();
    assert_eq!(names, ["gtkw", "gtkw-names", "html", "png", "vcd"]);
}
