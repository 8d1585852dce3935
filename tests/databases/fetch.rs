use crate::support::Scratch;

const RECORDS: &str = ">sp|P12345|A_HUMAN first\nMKVLAWGE\n>1abc_A\nGGHH\n>1abc_a\nWWYY
>dom/3-6 a domain\nDDEE\n>twin\nMM\n>twin\nKK\n";

fn fetch(scratch: &Scratch, arguments: &str) -> crate::support::Run {
    scratch.write("db.fa", RECORDS);
    scratch.psifer("makedb db.fa -o db.psdb").ok();
    scratch.psifer(&format!("fetch -d db.psdb {arguments}"))
}

#[test]
fn sequences_and_stretches_come_in_the_order_asked() {
    let scratch = Scratch::new();
    scratch.write("ids", "twin and more\n# a comment\n>dom/3-6/2-3\n");
    assert_eq!(
        fetch(&scratch, "1abc_a a_human P12345/2-4 dom/3-6 --ids ids").ok(),
        ">1abc_a\nWWYY\n>sp|P12345|A_HUMAN first\nMKVLAWGE\n>sp|P12345|A_HUMAN/2-4 first\nKVL
>dom/3-6 a domain\nDDEE\n>twin\nMM\n>twin\nKK\n>dom/3-6/2-3 a domain\nDE\n"
    );
    let merged = scratch
        .psifer("fetch -d fixtures/taxonomy/merged WP_000000001/1-3")
        .ok();
    assert!(merged.starts_with(">WP_000000001.1/1-3 "), "{merged}");
}

#[test]
fn a_bad_request_is_named_and_costs_the_others_nothing() {
    let scratch = Scratch::new();
    let run = fetch(&scratch, "absent 1abc_A P12345/5-9 P12345/0-2");
    for cause in [
        "the id absent",
        "P12345/5-9 goes past the sequence's end at 8",
        "3 of 4 ids",
    ] {
        run.fails(1, cause);
    }
    assert_eq!(run.stdout, ">1abc_A\nGGHH\n");
    scratch.write("out.fa", "earlier");
    fetch(&scratch, "absent -o out.fa").fails(1, "db.psdb");
    assert_eq!(scratch.read("out.fa"), "earlier");
    fetch(&scratch, "twin -o db.psdb").fails(2, "db.psdb");
}
