use unicode_width::UnicodeWidthStr;

use super::*;
use crate::array::testing::{Rng, for_seeds};
use crate::dialect;
use crate::runtime::Settings;

fn form(rng: &mut Rng) -> (Desktop, Id) {
    let mut desktop = Desktop::default();
    let form = desktop.create(None, Some("F"), Class::Form).unwrap();
    for number in 0..rng.usize(..7) {
        let class = Class::ALL[rng.usize(1..Class::ALL.len())];
        let id = desktop.create(Some(form), Some(&format!("C{number}")), class).unwrap();
        let control = desktop.get_mut(id).unwrap();
        let shape = [rng.usize(..9), rng.usize(..4)];
        let shape = &shape[..if class == Class::Grid { 2 } else { 1 }];
        control.items =
            Value::filled(shape, &if rng.bool() { Value::Int(123_456) } else { "字text".into() }).unwrap();
        control.headings = if class == Class::Grid && rng.bool() { "ab".into() } else { Value::zilde() };
        control.caption =
            ["", "Name", "字\n字字"][rng.usize(..if class == Class::Label { 3 } else { 2 })].into();
        control.size = rng.bool().then(|| [rng.usize(..4), rng.usize(..12)]);
        (control.limit, control.is_enabled) = (rng.usize(..4), rng.u8(..8) > 0);
    }
    (desktop, form)
}

#[test]
fn whatever_is_typed_the_controls_stay_in_their_areas() {
    use Gesture::*;
    let settings = Settings::new(&dialect::APLX);
    for_seeds(400, |rng| {
        let (mut desktop, form) = form(rng);
        for _ in 0..40 {
            let (id, cell) = (rng.u64(..9), [rng.usize(..9), rng.usize(..4)]);
            let text = Text(["1", " ", "字é", "\x1b"][rng.usize(..4)].into());
            let all = [
                text.clone(),
                text,
                Enter,
                Next,
                Previous,
                Up,
                Down,
                Left,
                Right,
                Home,
                End,
                PageUp,
                PageDown,
                Backspace,
                Delete,
                Click(id, cell),
                DoubleClick(id, cell),
            ];
            match all.get(rng.usize(..=all.len())) {
                Some(gesture) => desktop.take_gesture(gesture),
                None => desktop.take_line(&settings, form, &format!("C{id} {} {} 7", cell[0], cell[1])),
            }
            let view = desktop.view(&settings, form).unwrap();
            for run in view.runs.iter().filter(|run| run.width > 0) {
                assert!(
                    run.text.width() <= run.width
                        && run.row < view.size[0]
                        && run.column + run.width <= view.size[1],
                    "{run:?}"
                );
            }
            assert!(view.lines(true).iter().all(|line| line.width() <= view.size[1]));
            assert!(
                desktop.all().all(|it| it.class != Class::Edit || it.limit == 0 || it.text.len() <= it.limit)
            );
            assert!(desktop.all().filter(|it| it.class == Class::Radio && it.is_on).count() <= 1);
        }
    });
}
