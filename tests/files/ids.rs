//! An orders database in I-D-S/II.

use crate::folder::Folder;
use crate::partner::Partner;

const SCHEMA: &str = include_str!("fixtures/ORDERS.toml");

/// `ITEM WALK SET` gives an item of each member of the current occurrence.
const START: &str = "∇Z←ITEM WALK SET;S\nZ←⍬ ⋄ S←⎕DBFIND 'FIRST WITHIN ',SET\n\
    :While S=0\nS←⎕DBGET ITEM ⋄ Z←Z,⎕DBFROM ITEM ⋄ S←⎕DBFIND 'NEXT WITHIN ',SET\n:EndWhile\n∇\n\
    ∇Z←R ADD VALUES\n⎕DBTO (⊂R),VALUES ⋄ Z←⎕DBSTORE R\n∇\n\
    ∇Z←R SEEK N\n⎕DBTO (R,'_NO') N ⋄ Z←⎕DBFIND 'ANY ',(1+R≡'ORDER')⊃'CUSTOMER' 'ORDER'\n∇\n\
    S←⎕DBSUB 'ORDERS,sesame' ⋄ S←⎕DBREADY 'UPDATE'";

const FILL: &str = "S←'CUSTOMER' ADD 2 'Rome' ⋄ S←S,'ORDER' ADD 21 5\n\
    S←S,'CUSTOMER' ADD 1 'Oslo' ⋄ S←S,(⊂'ORDER') ADD¨(11 30) (12 10) (13 20)\n\
    S←S,(⊂'LINE') ADD¨1.5 2.5 3.5 ⋄ +/S,⎕DBCHECK 0";

fn opened(folder: &Folder) -> Partner {
    folder.write("ORDERS.toml", SCHEMA);
    let mut session = Partner::start(folder, &[]);
    session.prints(START, "");
    session
}

fn filled(folder: &Folder) -> Partner {
    let mut session = opened(folder);
    session.prints(FILL, "0");
    session
}

#[test]
fn sets_are_walked_and_changes_rolled_back() {
    let folder = Folder::new();
    let mut session = filled(&folder);
    session.prints("'CUST' SEEK 1 ⋄ 'ORDER_NO' WALK 'PLACED' ⋄ ⎕DBINFORM 'DBSET'", "0\n12 13 11\nPLACED");
    session.prints("S←⎕DBFIND '¯2 ORDER WITHIN PLACED' ⋄ 'PRICE' WALK 'HOLDS'", "1.5 2.5 3.5");
    session.prints("S←⎕DBFIND 'FIRST HOLDS' ⋄ S←'LINE' ADD 2 ⋄ 'PRICE' WALK 'HOLDS'", "1.5 2 2.5 3.5");
    session
        .prints("S←⎕DBFIND 'OWNER WITHIN HOLDS' ⋄ ⎕DBERASE 'ORDER' ⋄ ⎕DBERASE 'ORDER ALL MEMBERS'", "10\n0");
    session.prints(
        "S←⎕DBFIND 'NEXT PLACED' ⋄ S←⎕DBGET '' ⋄ ⎕DBFROM 'ORDER' ⋄ ⎕DBFIND 'FIRST LINE SALES'",
        "11 30\n1",
    );
    session.prints("⎕DBROLL ⋄ ⎕DBGET '' ⋄ S←'ORDER' SEEK 13 ⋄ 'PRICE' WALK 'HOLDS'", "0\n3\n1.5 2.5 3.5");
    session.prints("'ORDER' ADD 14 1", "0").kill();
    opened(&folder).prints("S←'CUST' SEEK 1 ⋄ 'ORDER_NO' WALK 'PLACED'", "12 13 11");
}

#[test]
fn members_move_and_sets_keep_their_rules() {
    let folder = Folder::new();
    let mut session = filled(&folder);
    session.prints("('ORDER' ADD 11 1),('ORDER' SEEK 99),⎕DBSTORE 'CUSTOMER'", "6 2 6");
    session.prints(
        "S←'ORDER' SEEK 11 ⋄ ⎕DBTO 'DAY' 15 ⋄ S←⎕DBMODIFY 'DAY' ⋄ 'ORDER_NO' WALK 'PLACED'",
        "12 11 13",
    );
    session
        .prints("S←'CUST' SEEK 2 ⋄ S←⎕DBRETAIN 'PLACED' ⋄ S←'ORDER' SEEK 11 ⋄ ⎕DBMODIFY 'ONLY PLACED'", "0");
    session.prints("S←'CUST' SEEK 2 ⋄ 'ORDER_NO' WALK 'PLACED' ⋄ ⎕DBIF 'DISPUTES EMPTY'", "21 11\n1");
    session.prints(
        "⎕DBCONNECT 'TO DISPUTES' ⋄ ⎕DBCONNECT 'ORDER TO DISPUTES' ⋄ ⎕DBIF 'DISPUTES MEMBER'",
        "0\n7\n1",
    );
    session.prints("S←'ORDER' SEEK 21 ⋄ S←⎕DBCONNECT 'DISPUTES' ⋄ 'ORDER_NO' WALK 'DISPUTES'", "21 11");
    session.prints("⎕DBDISCONNECT 'PLACED' ⋄ ⎕DBDISCONNECT 'DISPUTES' ⋄ ⎕DBDISCONNECT 'DISPUTES'", "9\n0\n8");
    session.prints(
        "S←'CUST' SEEK 2 ⋄ ⎕DBERASE 'ALL' ⋄ S←⎕DBPRIVACY 'RECORD ERASE sure' ⋄ ⎕DBERASE 'ALL'",
        "11\n0",
    );
    session.prints("(⊂'ORDER') SEEK¨21 11 12 ⋄ ⎕DBFINISH 'SALES' ⋄ 'ORDER' SEEK 12", "2 2 0\n0\n5");
}

#[test]
fn records_are_found_in_each_way() {
    let folder = Folder::new();
    let mut session = filled(&folder);
    session.prints("S←'CUSTOMER' ADD 3 'Oslo' ⋄ K←⎕DBACCEPT '' ⋄ 'CUST_NO' WALK 'BY_CITY'", "1 3 2");
    session.prints(
        "⎕DBTO 'CITY' 'Oslo' ⋄ S←⎕DBFIND 'CUSTOMER USING BY_CITY' ⋄ S←⎕DBGET '' ⋄ ⎕DBFROM 'CUST_NO'",
        "1",
    );
    session.prints(
        "⎕DBFIND 'CUSTOMER DBKEY IS' K ⋄ ⎕DBFIND 'ORDER DBKEY' K ⋄ ⎕DBACCEPT K 'REALMNAME'",
        "0\n4\nMAIN",
    );
    session.prints("⎕DBTO ('CUST_NO DAY';1 20) ⋄ S←⎕DBFIND ⎕DBANLZ 'ORDER WITHIN PLACED USING DAY'", "");
    session.prints("S←⎕DBGET '' ⋄ ⎕DBFROM 'ORDER_NO' ⋄ ⎕DBFIND 'DUPLICATE WITHIN PLACED USING DAY'", "13\n2");
    session.prints("⎕DBNAMES[⎕DBOWNER 'HOLDS';] ⋄ 0 1↓⎕DBMEMBER 'ORDER'", "ORDER\n1 1\n0 0");
    session.prints(",⎕DBTYPES[⎕DBANLZ 'CITY PLACED';1 5 6]", "3 0 6 4 0 4");
    session.prints("2 ⎕DBUSE '⎕DBMSG' ⋄ 'CUST' SEEK 9", "no record of CUSTOMER fits\n2");
    session.fails("⎕DBFIND 'ANY NOBODY'", "DOMAIN ERROR").fails("⎕DBTO 'CITY' 'TOO LONG'", "DOMAIN ERROR");
}

#[test]
fn items_can_be_shared_variables() {
    let folder = Folder::new();
    let mut session = filled(&folder);
    session.prints("S←⎕DBSUB 'ORDERS,sesame,SHARE' ⋄ S←⎕DBREADY '' ⋄ CUST∆NO←2 ⋄ CITY←'Bern'", "");
    session.prints("S←⎕DBFIND 'ANY CUSTOMER' ⋄ S←⎕DBGET '' ⋄ CITY ⋄ ⎕DBSTORE 'ORDER'", "Rome\n5");
    session.prints("'IDS.:SYS' ⎕SVO 'TOWN CITY' ⋄ ⍴TOWN", "2\n6");
}

#[test]
fn a_wrong_key_or_schema_is_refused() {
    let folder = Folder::new();
    let mut session = filled(&folder);
    session
        .fails("⎕DBSUB 'ORDERS'", "SUBSCHEMA ACCESS ERROR")
        .fails("⎕DBSUB 'NONE'", "SUBSCHEMA ACCESS ERROR");
    for (old, new) in
        [("length = 6", "length = 7"), ("\"LINE\"", "\"L\\\"; DROP\""), ("order = \"next\"", "ordre = 1")]
    {
        folder.write("ORDERS.toml", SCHEMA.replace(old, new));
        session.fails("⎕DBSUB 'ORDERS,sesame'", "INVALID SUBSCHEMA");
    }
    session.prints("'CUST' SEEK 1", "0");
}

/// It was written by this release, and is never to be made again.
#[test]
fn format_1_opens() {
    let folder = Folder::new();
    folder.write("ORDERS.ids", include_bytes!("fixtures/format-1.ids"));
    opened(&folder).prints("S←'CUST' SEEK 1 ⋄ 'ORDER_NO' WALK 'PLACED' ⋄ 'ORDER' ADD 15 1", "12 11\n0");
}
