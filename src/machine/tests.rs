//! Laws of the machine, on seeded random programs.

use std::cell::RefCell;
use std::rc::Rc;

use super::{
    Binding, Console, Definition, Event, Function, Machine, Observing, Pause, Program, Properties, Role,
};
use crate::array::Value;
use crate::array::testing::{self, Rng, for_seeds};
use crate::runtime::interrupt::Flag;
use crate::runtime::{Result, Settings, memory};
use crate::syntax::Symbol;

#[derive(Debug, PartialEq)]
enum Printed {
    Value(Value),
    Error([i64; 2]),
}

#[derive(Clone, Default)]
struct Record(Rc<RefCell<Vec<Printed>>>);

impl Console for Record {
    fn show(&mut self, _: &Settings, value: &Value) -> Result<()> {
        self.0.borrow_mut().push(Printed::Value(value.clone()));
        Ok(())
    }

    fn show_result(&mut self, settings: &Settings, value: &Value) -> Result<()> {
        self.show(settings, value)
    }

    fn bare(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn message(&mut self, _: &str) {}

    fn note(&mut self, _: &str) {}

    fn report(&mut self, event: &Event) {
        self.0.borrow_mut().push(Printed::Error(event.code));
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Usual,
    /// With no shortcuts.
    Plain,
    /// Likewise, and bound again after every application.
    Rebound,
}

/// What the lines print, each run from a clear stack, after these functions and variables are defined.
fn run(manner: Manner, functions: &[String], variables: &[(&str, Value)], lines: &[String]) -> Vec<Printed> {
    memory::set_limit(memory::used() + (4 << 20));
    let record = Record::default();
    let mut machine =
        Machine::new(&crate::dialect::APL2, crate::system::NAMES, Box::new(record.clone()), Flag::default());
    for program in functions.iter().map(|text| Program::of_function(text).unwrap()) {
        let name = program.name.unwrap();
        machine.exchange(
            name,
            Binding::Function(Function::Defined(Definition::new(program, Properties::default()))),
        );
    }
    for (name, value) in variables {
        machine.exchange(Symbol::new(name), Binding::Array(value.clone()));
    }
    machine.set_observing(if manner == Manner::Usual { Observing::Nothing } else { Observing::Everything });
    for line in lines {
        machine.push_text(line, Role::Typed).unwrap();
        loop {
            match machine.run() {
                Pause::Applied { .. } if manner == Manner::Rebound => machine.park_top(),
                Pause::Applying(_) | Pause::Applied { .. } => {}
                _ => break,
            }
        }
        machine.cut_to(0);
    }
    record.0.take()
}

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

const SCALAR_FUNCTIONS: &str = "+ - × ÷ | ⌊ ⌈ ∧ ∨ < ≤ = ≥ > ≠ * ⍲";

/// An expression of the sorts that have shortcuts, which is now and then not scalar or not valid.
fn expression(rng: &mut Rng, names: &str, depth: u8) -> String {
    let inner = |rng: &mut Rng| expression(rng, names, depth.saturating_sub(1));
    match rng.u8(if depth == 0 { 0..5 } else { 0..14 }) {
        0 | 1 => pick(rng, "0 1 1 2 3 ¯1 0.5 200 9223372036854775807 'x'").into(),
        2..5 => pick(rng, names).into(),
        5 => format!("{}[{}]", pick(rng, "V V W"), inner(rng)),
        6 => format!("M[{};{}]", pick(rng, "1 2 A"), inner(rng)),
        7 => format!("({}{})", pick(rng, "- ~ | ⌊ ÷"), inner(rng)),
        8 => pick(rng, "(≢V) (⍴V) (≢M) (⍴M) (≢A) (2⊃W) (A⊃V) V[⍋V] W[⍒W] (TWICE+A) (A{⍺-⍵}B)").into(),
        _ => format!("({} {} {})", inner(rng), pick(rng, SCALAR_FUNCTIONS), inner(rng)),
    }
}

fn statement(rng: &mut Rng) -> String {
    let [one, two] = [(); 2].map(|()| expression(rng, "A A B B C", 2));
    let (name, function) = (pick(rng, "A B C"), pick(rng, SCALAR_FUNCTIONS));
    match rng.u8(..13) {
        0 | 1 => format!("{name}←{one}"),
        2 => format!("{name}{function}←{one}"),
        3 => format!("{}[{}]{}←{one}", pick(rng, "V W"), pick(rng, "1 2 A B"), pick(rng, "+ -  ")),
        4 => format!("M[{};2]←{one}", pick(rng, "1 2 A")),
        5 => format!("{0}←{0},{one}", pick(rng, "V W")),
        6 => format!("{}←{one}", pick(rng, "V, W, V⍪ M⍪ M,")),
        7 => format!("→({one}){}END", pick(rng, "/ ⍴ ↑")),
        8 => format!("→END×⍳{one}={two}"),
        9 => format!(":If {one}<{two} ⋄ A←{two} ⋄ :End"),
        10 => format!(":For {name} :In 2↑{} ⋄ B←B+{name} ⋄ :End", pick(rng, "V W")),
        11 => format!("⎕←A{{{}}}¨{}", expression(rng, "⍵ ⍵ ⍺ B", 2), pick(rng, "V W")),
        _ => format!("⎕←{{k←⍵ ⋄ k+←1 ⋄ k←{} ⋄ k>1:k ⋄ {{k×⍵}}¨V}}A", expression(rng, "⍵ k B", 1)),
    }
}

fn arithmetic(rng: &mut Rng, depth: u8) -> String {
    let inner = |rng: &mut Rng| arithmetic(rng, depth.saturating_sub(1));
    match rng.u8(if depth == 0 { 0..4 } else { 3..12 }) {
        0 => pick(rng, "0 2 ¯3 0.5 2.0 1E300 9007199254740993 1J2 (1÷2) (4÷2)").into(),
        1..4 => pick(rng, "F F F X Y").into(),
        4 | 5 => format!("({}{})", pick(rng, "- | ÷ * ⍟ ⍟|"), inner(rng)),
        6 => format!("({}*{})", inner(rng), pick(rng, "2 2 0.5 3")),
        _ => format!("({}{}{})", inner(rng), pick(rng, "+ - × ÷ ⌈ ⌊"), inner(rng)),
    }
}

#[test]
fn a_chain_gives_what_its_functions_do_one_at_a_time() {
    crate::runtime::cpu::at_each_level(|| {
        for_seeds(400, |rng| {
            let length = rng.choice([3, 7, 65, 600]).unwrap();
            let floats: Vec<f64> = (0..length).map(|_| rng.f64() * 9.0 + 0.1).collect();
            let [x, y] = [(); 2].map(|()| {
                let kind = testing::kind(rng);
                if rng.u8(..8) == 0 { testing::any_array(rng) } else { testing::array(rng, kind, &[length]) }
            });
            let variables = [("F", Value::flat(&[length], floats)), ("X", x), ("Y", y)];
            let lines = [(); 4].map(|()| arithmetic(rng, 3));
            let [usual, plain] =
                [Manner::Usual, Manner::Plain].map(|manner| run(manner, &[], &variables, &lines));
            assert_eq!(usual, plain, "{lines:?}");
        })
    });
}

#[test]
fn shortcuts_and_binding_again_change_nothing() {
    for_seeds(1500, |rng| {
        let body: Vec<String> = (0..rng.usize(1..5)).map(|_| statement(rng)).collect();
        let functions = [format!("F C\n{}\nEND:C", body.join("\n")), "Z←TWICE R;B\nB←2\nZ←R×B".into()];
        let mut scalar =
            || if rng.u8(..8) == 0 { testing::any_array(rng) } else { Value::Int(rng.i64(0..3)) };
        let (a, b) = (scalar(), scalar());
        let [v, w, m] = [&[4][..], &[3], &[2, 2]].map(|shape| {
            let kind = testing::kind(rng);
            testing::array(rng, kind, shape)
        });
        let variables = [("A", a), ("B", b), ("V", v), ("W", w), ("M", m)];
        // A statement takes its shortcuts between frames only once it has run.
        let lines = [
            format!("⎕IO←{}", rng.u8(..6).min(1)),
            "F 1".into(),
            "F 2".into(),
            "F 0.5".into(),
            "A B V W M".into(),
        ];
        let [usual, plain, rebound] = [Manner::Usual, Manner::Plain, Manner::Rebound]
            .map(|manner| run(manner, &functions, &variables, &lines));
        assert_eq!(usual, plain, "{}", functions[0]);
        assert_eq!(rebound, plain, "{}", functions[0]);
    });
}

/// Scalar code that loops and calls, and now and then meets something that a routine cannot do.
fn scalar_program(rng: &mut Rng) -> Vec<String> {
    fn term(rng: &mut Rng, names: &str, calls: &str, depth: u8) -> String {
        let inner = |rng: &mut Rng| term(rng, names, calls, depth.saturating_sub(1));
        match rng.u8(if depth == 0 { 0..5 } else { 0..14 }) {
            0 => pick(rng, "1 2 3 0 1 2 3 0.5 4611686018427387904").into(),
            1..5 => pick(rng, names).into(),
            5 => format!("V[1+4|{}]", inner(rng)),
            6 | 7 if !calls.is_empty() => format!(
                "({} {} {})",
                if rng.bool() { inner(rng) } else { String::new() },
                pick(rng, calls),
                inner(rng)
            ),
            8 => format!("({}←{})", pick(rng, "T T G+ V[2]"), inner(rng)),
            9 => format!("({}{})", pick(rng, "- | ⌊"), inner(rng)),
            _ => format!("({} {} {})", inner(rng), pick(rng, "+ + - - × ⌊ ⌈ | < = ≥ ÷"), inner(rng)),
        }
    }
    let mut term = |names: &str, calls: &str| term(rng, names, calls, 2);
    let (leaf, dfn) = (term("R R G", ""), [term("⍵ ⍺ G", "LEAF"), term("⍵ ⍺ T", "LEAF")]);
    let (deep, body) = (term("N N G Z", "LEAF DFN"), [(); 3].map(|()| term("I I S T G", "LEAF DFN DEEP")));
    let looping = match rng.u8(..3) {
        0 => format!("I←0\nL:S←S+{}\nT←{}\n→(9>I←I+1)/L", body[0], body[1]),
        1 => format!(":For I :In ⍳9\n:If 1<{}\nS+←{}\n:End\nV[1+4|I]←{}\n:End", body[0], body[1], body[2]),
        _ => format!("I←9\nL:→L×⍳0\n:While 0<I←I-1\nG←7|{}\nS←S-{}\n:End", body[0], body[1]),
    };
    vec![
        format!("S←MAIN;I;T\nS←T←1\n{looping}"),
        format!("Z←L LEAF R;T\nZ←{leaf}"),
        format!("DFN←{{T←2 ⋄ ⍵>3:{} ⋄ ⍵<0:{} ⋄ 1∇⍵+1}}", dfn[0], dfn[1]),
        format!("Z←L DEEP N;T\nZ←1\n→((N≤0)∨N>4)/0\nZ←(DEEP N-1)+{deep}"),
    ]
}

#[test]
fn routines_and_their_stopping_change_nothing() {
    let mut results = 0;
    for_seeds(700, |rng| {
        let functions = scalar_program(rng);
        let item = if rng.u8(..4) == 0 { Value::integers([1]) } else { Value::Int(3) };
        let variables = [
            ("G", Value::Int(2)),
            ("V", Value::vector(vec![Value::Int(0), Value::Int(2), item, Value::Int(1)]).unwrap()),
        ];
        let lines = ["MAIN", "G V", "MAIN", "2 DFN¨⍳6", "DEEP¨⍳4", "MAIN", "G V"].map(String::from);
        let [usual, plain] =
            [Manner::Usual, Manner::Plain].map(|manner| run(manner, &functions, &variables, &lines));
        assert_eq!(usual, plain, "{}", functions.join("\n\n"));
        results += usize::from(matches!(usual[0], Printed::Value(_)));
    });
    assert!(results > 200, "only {results} programs ran to their end");
}

#[test]
fn routines_read_and_write_arrays_of_every_kind() {
    let mut results = 0;
    for_seeds(600, |rng| {
        let mut statement = || match rng.u8(..24) {
            0 => ":If K=3 ⋄ V←M[1;1] ⋄ :EndIf".into(),
            _ => {
                let place = pick(rng, "V[K] V[7-K] W[K] M[1+2|K;K] M[2;7-K] W[1+V[K]=V[K]]");
                let item = pick(rng, "V[K] W[7-K] M[1;K] 0 1 K K×60 K×1E4 K×1E9 K÷4 'a' '⍵' ≢W PEEK∆K");
                format!("{place}←{}", item.replace('∆', " "))
            }
        };
        let body = [statement(), statement(), statement()].join("\n");
        let functions = [format!("FILL;K\nK←1\nL:{body}\nK←K+1\n→(K≤6)/L"), "Z←PEEK I\nZ←V[I]".into()];
        let [vector, matrix] = [&[6][..], &[2, 6]].map(|shape| {
            let kind = testing::kind(rng);
            testing::array(rng, kind, shape)
        });
        let variables = [("V", vector.clone()), ("W", vector), ("M", matrix)];
        let lines = ["FILL ⋄ 1", "V W M", "OLD←V W M ⋄ FILL", "V W M OLD"].map(String::from);
        let [usual, plain] =
            [Manner::Usual, Manner::Plain].map(|manner| run(manner, &functions, &variables, &lines));
        assert_eq!(usual, plain, "{body} {variables:?}");
        results += usize::from(matches!(usual[0], Printed::Value(_)));
    });
    assert!(results > 400, "only {results} programs ran to their end");
}

/// Small numbers of any type, so that regrouping a sum cannot change it.
fn small_array(rng: &mut Rng) -> Value {
    let shape = testing::shape(rng, 3, 3);
    let limit = rng.choice([2, 2, 5]).unwrap();
    let mut item = || match rng.u8(..30) {
        0 if limit > 2 => Value::integers([1, 2]),
        1 if limit > 2 => Value::Float(0.5),
        _ => Value::Int(rng.i64(0..limit)),
    };
    Value::new(&shape, (0..shape.iter().product()).map(|_| item()).collect::<Vec<Value>>()).unwrap()
}

#[test]
fn an_operator_treats_a_primitive_as_it_does_a_dfn() {
    for_seeds(3000, |rng| {
        let [f, g] = [(); 2].map(|()| pick(rng, "+ - × ⌊ ⌈ | < = ≠ ≥ ,"));
        let form =
            pick(rng, "f/R f⌿R f\\R f⍀R f/[2]R 2f/R ¯2f⌿R Lf¨R L∘.fR Lf.gR Lf⍨R L(fgf)R Lf⍤1⊢R Lf⍥,R Lf⍣2⊢R");
        let variables = [("L", small_array(rng)), ("R", small_array(rng))];
        // Only a primitive has an identity item and a fill, and only a scalar one checks lengths before it is called.
        if variables.iter().any(|(_, array)| array.is_empty()) {
            return;
        }
        let lines = [
            form.replace('f', f).replace('g', g),
            form.replace('f', &format!("{{⍺{f}⍵}}")).replace('g', &format!("{{⍺{g}⍵}}")),
        ];
        let printed = run(Manner::Usual, &[], &variables, &lines);
        assert_eq!(printed[0], printed[1], "{lines:?} {variables:?}");
    });
}

#[test]
fn reducing_along_an_axis_is_transposing_and_reducing() {
    for_seeds(1000, |rng| {
        let (array, f) = (small_array(rng), pick(rng, "+ - × ⌈ < ≠ , {⍺-⍵}"));
        let axis = Value::from(rng.usize(1..=array.rank().max(1)));
        let lines = [
            "R←(1⌈⍴1/R)⍴R ⋄ P←((⍳⍴⍴R)~K),K".into(),
            format!("({f}/[K]R)≡{f}/(⍋P)⍉R"),
            format!("({f}\\[K]R)≡P⍉{f}\\(⍋P)⍉R"),
        ];
        let printed = run(Manner::Usual, &[], &[("R", array), ("K", axis)], &lines);
        assert_eq!(printed, [Printed::Value(Value::Int(1)), Printed::Value(Value::Int(1))]);
    });
}

#[test]
fn executing_a_formatted_number_gives_it_back() {
    for_seeds(1000, |rng| {
        let kind = testing::KINDS[rng.usize(..7)];
        let vector = testing::array(rng, kind, &[3]);
        let lines = ["⎕PP←17 ⋄ ⎕CT←1E¯15 ⋄ V≡⍎⍕V".into()];
        assert_eq!(
            run(Manner::Usual, &[], &[("V", vector.clone())], &lines),
            [Printed::Value(Value::Int(1))],
            "{vector:?}"
        );
    });
}

#[test]
fn no_run_of_tokens_panics() {
    const TOKENS: &str = "A A B F OP 1 2 0 ¯1 'ab' ⍬ ( ) ( ) [ ] { } { } ; : :: ⋄ ← ← → ⍺ ⍵ ⍵ ⍺⍺ ⍵⍵ + - , ⍴ ⍳ ↑ ⊃ ⊂ ⌷ ∊ ⊢ ⍕ / ⌿ \\ ¨ ⍨ ∘ ∘. . ⍤ ⍥ ⌸ @ \
                          ⍎ ⎕IO ⎕NC ⎕EA ⎕EC ⎕ES ⎕FX ⎕EX :If :Else :End :For :In :Select :Case :Try :CatchAll :Leave :OrIf \n ' ⍝";
    let functions = ["Z←L F R\nZ←R".to_string(), "Z←(LO OP)R\nZ←LO R".into()];
    let mut values = 0;
    for_seeds(600, |rng| {
        let variables = [("A", testing::any_array(rng)), ("B", testing::any_array(rng))];
        let mut line =
            || (0..rng.usize(1..9)).map(|_| pick(rng, TOKENS)).chain(["A"]).collect::<Vec<_>>().join(" ");
        let lines: Vec<String> = (0..60).map(|_| line()).collect();
        let manner = rng.choice([Manner::Usual, Manner::Rebound]).unwrap();
        values += run(manner, &functions, &variables, &lines)
            .iter()
            .filter(|it| matches!(it, Printed::Value(_)))
            .count();
    });
    assert!(values > 1000, "only {values} lines were well formed");
}
