//! Write a function, break it, mend it, resume, save, and run it again in a new process.

use super::*;

#[test]
fn with_the_prefix_key() {
    let setup = setup(&[]);
    let mut terminal = setup.start();
    terminal.runs("`gZ`[MEAN X;N\nN`[`rX\nZ`[(+/X)`=N\n`g\n`gZ`[REPORT X\nZ`[MEAN X\n`g");
    terminal.runs("REPORT 3 4`r`i12").prints("LENGTH ERROR\nMEAN[2]  Z←(+/X)÷N");
    terminal.runs(")SI").prints("MEAN[2]\nREPORT[1]").runs("N").prints("3 4");
    terminal.runs("`gMEAN\n[2]Z`[(+/X)`=`21`yN\n`g\n`]`lLC").prints("2.5 6.5 10.5");
    assert_eq!(terminal.runs(")SAVE STATS\n)OFF").ends(), 0);
    setup.start().runs(")LOAD STATS\nREPORT 2 2`r`i4").prints("1.5 3.5");
}

#[test]
fn on_an_ascii_terminal() {
    let mut setup = setup(&["--ascii", "--keymap", "mnemonic"]);
    setup.environment.push(("TERM", "vt100"));
    let mut terminal = setup.start();
    terminal.runs("$DELZ$<-MEAN X;N\nN$<-$RX\nZ$<-(+/X)$%N\n$DEL\n$DELZ$<-REPORT X\nZ$<-MEAN X\n$DEL");
    terminal.runs("REPORT 3 4$R$I12").prints("LENGTH ERROR").is_prompted();
    assert!(terminal.text().contains("MEAN[2]  Z$<-(+/X)$%N\n             ^    ^\n"), "{}", terminal.text());
    terminal.runs(")SI").prints("MEAN[2]\nREPORT[1]").runs("N").prints("3 4");
    terminal.runs("$DELMEAN\n[2]Z$<-(+/X)$%$-1$TAKN\n$DEL\n$GO$QLC").prints("2.5 6.5 10.5");
    assert_eq!(terminal.runs(")SAVE STATS\n)OFF").ends(), 0);
    let mut again = setup.start();
    again.runs(")LOAD STATS\n-REPORT 2 2$R$I4").prints("$-1.5 $-3.5");
    assert!(terminal.got_only_ascii() && again.got_only_ascii());
}

#[test]
fn on_a_dumb_terminal() {
    let mut setup = Setup::new();
    setup.environment.push(("TERM", "dumb"));
    let mut terminal = setup.start();
    terminal.sees("Quadrant").enters("`gZ`[TWICE X").sees("[1]").enters("Z`[2`-X").sees("[2]");
    terminal
        .enters("[1`l3]")
        .sees("[1] Z←2×X")
        .enters("")
        .sees("×X\n\n[2]")
        .enters("`g\nTWICE ``iota 3")
        .sees("2 4 6");
    assert!(!terminal.screen().bracketed_paste());
    assert_eq!(terminal.enters(")OFF").ends(), 0);
}
