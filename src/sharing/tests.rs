use super::table::{Address, Table};
use crate::array::testing::for_seeds;

const OPEN: [bool; 4] = [false; 4];

fn three_processes() -> Table {
    let mut table = Table::default();
    (1..=3).for_each(|token| table.join(token, 1001, "ME      "));
    table
}

#[test]
fn offers_match_in_order_and_two_general_ones_never_do() {
    let mut table = three_processes();
    let general = table.offer(1, &Address::Anyone, "X", OPEN);
    assert_ne!(table.offer(2, &Address::Anyone, "X", OPEN), general);
    assert_eq!(table.offer(3, &Address::Name("ME".into()), "X", OPEN), general);
    let [first, second] = [(); 2].map(|()| table.offer(1, &Address::Number(1002), "Y", OPEN));
    assert_eq!(table.names_offered(2, &Address::Number(1001)), ["Y", "Y"]);
    assert!(table.names_offered(3, &Address::Number(1001)).is_empty());
    assert_eq!(table.offer(2, &Address::Anyone, "Y", OPEN), first);
    assert_eq!(table.offer(2, &Address::Number(1001), "Y", OPEN), second);
    assert_eq!(table.offer(2, &Address::Number(1002), "Z", OPEN), None);
}

/// The manual's four rules, stated on the history of accesses and not on a state.
#[test]
fn access_control_forbids_just_what_the_history_says() {
    for_seeds(200, |rng| {
        let mut table = three_processes();
        let controls = [(); 2].map(|()| [(); 4].map(|()| rng.bool()));
        let id = table.offer(1, &Address::Number(1002), "X", controls[0]).unwrap();
        assert_eq!(table.offer(2, &Address::Number(1001), "X", controls[1]), Some(id));
        let mut history: Vec<(u64, bool)> = Vec::new();
        for _ in 0..30 {
            let (me, is_set) = (rng.u64(1..=2), rng.bool());
            let at = if is_set { 0 } else { 2 };
            let is_controlled = controls[me as usize - 1][at] || controls[2 - me as usize][at + 1];
            let last_set = history.iter().rposition(|&(_, is_set)| is_set);
            let unused_setter = last_set.filter(|&at| history[at..].iter().all(|it| it.0 == history[at].0));
            let setter = unused_setter.map(|at| history[at].0);
            let is_early = if is_set { setter == Some(me) } else { setter != Some(3 - me) };
            assert_eq!(table.share(id).unwrap().inhibits(me, is_set), is_controlled && is_early);
            if !(is_controlled && is_early) {
                if is_set {
                    table.set(me, id, history.len() as u64)
                } else {
                    table.note_use(me, id)
                }
                history.push((me, is_set));
            }
        }
    });
}
