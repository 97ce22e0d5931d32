//! Any arguments give a result or an error, and never a fault.

use fastrand::Rng;

use crate::folder::Folder;

const NAMES: &str = "FCREATE FTIE FSTIE FAPPEND FREAD FREPLACE FWRITE FDROP FDELETE FHOLD FSIZE FRESIZE FCSIZE FRDCI FRDFI \
    FRDAC FSTAC FDUP FRENAME FERASE FLIB FOPEN FCLOSE FAPPENDR FRKEY FKEYINT FKEYS FFLDS FCRPT FENQ FDEQ FID LIB NCREATE NTIE \
    NREAD NWRITE NAPPEND NREPLACE NSIZE NLOCK NRENAME NERASE NTYPE BBIN BRR BSIZE BSEED BLINES BRS BKEY BKR BPRECORD BPFILE \
    BREW BDELREC BPAGE BCLOSE UNSET BFLD BMFLD BSFLD BRFLD BXFLD SVO SVR SVC SVS SVQ SVN NA DBFIND DBGET DBSTORE DBMODIFY \
    DBERASE DBCONNECT DBDISCONNECT DBRETAIN DBPRIVACY DBACCEPT DBIF DBTO DBFROM DBINFORM DBANLZ DBOWNER DBMEMBER DBBUFFERS";

const START: &str = "'A' ⎕FCREATE 1 ⋄ X←{⍵ ⎕FAPPEND 1}¨⍳4 ⋄ 'K,CREATE' ⎕FOPEN 2 ⋄ 1 ⎕FWRITE 2 1 ⋄ 'N' ⎕NCREATE 1 ⋄ 1⍈1\n\
    ('I,CREATE,IREL' (2 4⍴1 36 0 0 22 0 0 0) (2 2⍴1 3 2 2)) ⎕FOPEN 3\n)SET ⎕1 T,FUN=CREATE\n)SET ⎕2 ME,ORG=FORM\n\
    ⎕1←'A' ⋄ ⎕1←'B' ⋄ 1 1 1 3 ⎕BFLD 2 ⋄ X←⎕DBSUB 'ORDERS,sesame' ⋄ X←⎕DBREADY 'UPDATE' ⋄ X←⎕DBSTORE¨'CUSTOMER' 'ORDER' 'LINE'";

const WORDS: &str = "CUSTOMER ORDER LINE PLACED HOLDS DISPUTES SALES BY_CITY DAY CITY ANY NEXT PRIOR FIRST CURRENT OWNER \
    DUPLICATE ALL ONLY DBKEY EMPTY REALMNAME RECORD 0 2 -1 -9223372036854775808";

fn pick<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    rng.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

fn argument(rng: &mut Rng) -> String {
    let items = "0 0 1 1 1 1 2 2 2 3 3 4 5 8 ¯1 ¯1 ¯2 1.5 1J1 9223372036854775807 ¯9223372036854775808 'A' 'AB' '' ⍬ \
        (2,⊂'AB') (1,⊂,1) (0⍴⊂'') (2(,1)) ((1,3)⍴1) ((0,4)⍴0) ((2,0)⍴'')";
    let mut some = |choices: &str| {
        (0..rng.usize(1..5)).map(|_| pick(rng, choices).to_string()).collect::<Vec<_>>().join(" ")
    };
    let (strand, words) = (some(items), some(WORDS));
    match rng.u8(..10) {
        0 => format!("({} {}⍴{strand})", rng.u8(..3), rng.u8(..8)),
        1 | 2 => format!("'{words}'"),
        _ => format!("({strand})"),
    }
}

#[test]
fn no_arguments_cause_a_fault() {
    for seed in 0..4 {
        let (folder, mut rng) = (Folder::new(), Rng::with_seed(seed));
        folder.write("ORDERS.toml", include_str!("fixtures/ORDERS.toml"));
        let mut lines = vec![START.to_string()];
        for _ in 0..4000 {
            let name = if rng.u8(..8) == 0 {
                pick(&mut rng, "⍇ ⍈ ⍐ ⍗").into()
            } else {
                format!("⎕{}", pick(&mut rng, NAMES))
            };
            let left = if rng.bool() { argument(&mut rng) } else { String::new() };
            let right = argument(&mut rng);
            lines.push(format!("X←'0' ⎕EA '{}'", format!("{left}{name} {right}").replace('\'', "''")));
        }
        let (output, status) = folder.run(&[], &(lines.join("\n") + "\n'ENDED'"));
        assert!(status == 0 && output.contains("ENDED"), "seed {seed}: {output}");
    }
}
