//! Every action. A row is its name, default keys, leader sequence and scope; its help; its effect.

use super::Scope::{Anywhere, Only, Panes, Stepping};
use super::{Action, Group, Scope};
use crate::session::{DebugAction, Path};
use crate::tui::app::{App, Effect};
use crate::tui::layout::Pane::{Editor, Session, Stack, Variables};
use crate::tui::panes::tab::Tab;
use crate::tui::text::buffer::{Buffer, Motion};

const fn action(
    name: &'static str,
    keys: &'static str,
    sequence: &'static str,
    scope: Scope,
    help: &'static str,
    run: fn(&mut App),
) -> Action {
    Action { name, help, keys, sequence, scope, run }
}

/// Where two actions have a key that applies, the earlier takes it.
pub const GROUPS: &[Group] = &[
    Group { title: "General", key: None, actions: GENERAL },
    Group { title: "Typing", key: Some('t'), actions: TYPING },
    Group { title: "Editor", key: Some('f'), actions: EDITOR },
    Group { title: "Debugger", key: Some('d'), actions: DEBUGGER },
    Group { title: "Variables", key: Some('v'), actions: VARIABLES },
    Group { title: "Log", key: Some('l'), actions: LOG },
    Group { title: "Window", key: Some('w'), actions: WINDOW },
];

#[rustfmt::skip]
const GENERAL: &[Action] = &[
    action("palette", "Ctrl-P", "p", Panes, "List every action, command and function",
        App::open_palette),
    action("help", "F1", "h", Panes, "Show help on what is at the cursor",
        App::help),
    action("keys", "", "?", Panes, "List the keys",
        App::list_keys),
    action("interrupt", "Ctrl-C", "c", Anywhere, "Interrupt; when idle, copy or clear the input",
        App::interrupt),
    action("save", "", "S", Panes, "Fix every tab and save the workspace",
        |app| app.save(false)),
    action("quit", "Ctrl-Q", "q", Anywhere, "Quit, asking first if work is unsaved",
        App::quit),
    action("suspend", "", "Z", Anywhere, "Return to the shell until its fg command",
        |app| app.effects.push(Effect::Suspend)),
];

#[rustfmt::skip]
const TYPING: &[Action] = &[
    action("complete", "Tab", "n", Anywhere, "Complete a name, command or digraph, or indent",
        App::complete),
    action("glyphs", "", "g", Anywhere, "Find a glyph by name",
        App::list_glyphs),
    action("keyboard", "", "k", Anywhere, "Show or hide the APL keyboard",
        App::toggle_keyboard),
    action("apl-mode", "", "a", Anywhere, "Type glyphs without the prefix, or stop doing so",
        App::toggle_sticky_glyphs),
    action("new-line", "Ctrl-J Alt-Enter", "j", Panes, "Start another line without running the input",
        |app| app.change_text(Buffer::break_line).unwrap_or_default()),
    action("undo", "Ctrl-Z", "u", Anywhere, "Undo typing",
        App::undo),
    action("redo", "Ctrl-Y", "U", Anywhere, "Redo typing",
        App::redo),
    action("copy", "", "t c", Anywhere, "Copy the selection",
        App::copy),
    action("cut", "Shift-Delete", "t x", Anywhere, "Cut the selection",
        App::cut),
    action("paste", "Ctrl-V", "t v", Anywhere, "Paste what was last copied or cut here",
        |app| app.paste(&app.clipboard.clone())),
    action("select-all", "Ctrl-A", "t a", Anywhere, "Select all the text",
        |app| app.change_text(Buffer::select_all).unwrap_or_default()),
    action("cut-line", "Ctrl-K Ctrl-U", "t k", Anywhere, "Cut the line",
        App::cut_line),
    action("delete-word", "Ctrl-W", "t w", Anywhere, "Delete the word before the cursor",
        |app| app.change_text(|text| text.delete(Motion::WordLeft)).unwrap_or_default()),
    action("find", "Ctrl-F", "/", Panes, "Search the editor's text or the log",
        App::begin_search),
    action("find-next", "F3", "t n", Panes, "Go to the next match",
        |app| app.search_again(false)),
    action("find-previous", "", "t p", Panes, "Go to the previous match",
        |app| app.search_again(true)),
];

#[rustfmt::skip]
const EDITOR: &[Action] = &[
    action("edit", "Ctrl-E", "e", Panes, "Edit the name at the cursor, or go to its label",
        App::edit_name_at_cursor),
    action("fix", "Ctrl-S", "s", Panes, "Fix the editor's text in the workspace",
        App::fix),
    action("go-back", "Ctrl-O", "b", Panes, "Go back to where the last jump started",
        App::go_back),
    action("next-tab", "Ctrl-N Ctrl-PageDown", "]", Panes, "Show the next tab",
        |app| app.editor.cycle(1)),
    action("previous-tab", "Ctrl-PageUp", "[", Panes, "Show the previous tab",
        |app| app.editor.cycle(-1)),
    action("close-tab", "", "x", Panes, "Close the tab, asking first if it is not fixed",
        App::close_tab),
    action("replace", "Ctrl-R", "f r", Only(Editor), "Replace text",
        App::begin_replacing),
    action("go-to-line", "Ctrl-G", "f g", Panes, "Go to a line by number",
        App::go_to_line),
    action("find-callers", "", "f f", Panes, "List the uses of a name across the workspace",
        App::find_callers),
    action("comment", "Ctrl-/", "f c", Only(Editor), "Comment the lines out, or back in",
        |app| app.with_tab(Tab::toggle_comment)),
    action("outdent", "Shift-Tab", "f o", Only(Editor), "Move the lines one level left",
        |app| app.with_tab(|tab| tab.shift(false))),
    action("reindent", "", "f i", Panes, "Indent the function by its structure",
        |app| app.when_analysed(|app| app.with_tab(Tab::reindent))),
    action("localise", "Ctrl-L", "f l", Only(Editor), "Add the nearest unlocalised name to the header",
        |app| app.when_analysed(App::localise)),
    action("next-warning", "", "f w", Panes, "Go to the next warning",
        |app| app.when_analysed(App::go_to_next_warning)),
    action("switch-editor", "Ctrl-T", "f d", Panes, "Move the draft to or from the del editor",
        App::switch_editors),
    action("external-editor", "", "f e", Panes, "Edit the text with $VISUAL or $EDITOR",
        App::edit_outside),
];

#[rustfmt::skip]
const DEBUGGER: &[Action] = &[
    action("continue", "F5", "d c", Stepping, "Continue the suspended function",
        |app| app.debug(DebugAction::Continue)),
    action("step-into", "F7", "d i", Stepping, "Run one line, entering the functions that it calls",
        |app| app.debug(DebugAction::StepInto)),
    action("step-over", "F8", "d o", Stepping, "Run one line",
        |app| app.debug(DebugAction::StepOver)),
    action("step-out", "Shift-F8", "d u", Stepping, "Run until this function returns",
        |app| app.debug(DebugAction::StepOut)),
    action("step-primitive", "F4", "d p", Stepping, "Run one primitive, showing its arguments and result",
        |app| app.debug(DebugAction::StepPrimitive)),
    action("step-back", "Shift-F7", "d b", Stepping, "Undo the last step",
        |app| app.debug(DebugAction::StepBack)),
    action("run-to-cursor", "", "d r", Panes, "Run to the editor's line",
        App::run_to_cursor),
    action("move-to-cursor", "", "d m", Panes, "Make the editor's line the next to run",
        App::move_execution_point),
    action("stop", "F9", "d s", Panes, "Set or clear a stop on the editor's line",
        App::toggle_stop),
    action("stop-if", "Shift-F9", "d S", Panes, "Set a stop with a condition",
        App::set_stop_condition),
    action("stop-on-change", "", "d w", Panes, "Suspend when a variable changes",
        App::watch_variable),
    action("stop-on-trapped", "", "d t", Panes, "Suspend at trapped errors, or stop doing so",
        |app| app.debug(DebugAction::ToggleBreakOnTrapped)),
    action("explain", "F2", "d e", Panes, "Lay the line out in the order of evaluation",
        App::explain),
    action("outer-frame", "", "d ]", Stepping, "Choose the calling frame",
        |app| app.stack.step(1)),
    action("inner-frame", "", "d [", Stepping, "Choose the called frame",
        |app| app.stack.step(-1)),
    action("cut-back", "Delete", "d k", Only(Stack), "Abandon the frames inside the chosen one",
        App::cut_back),
    action("clear-stack", "", "d K", Panes, "Abandon every frame",
        App::clear_stack),
];

#[rustfmt::skip]
const VARIABLES: &[Action] = &[
    action("inspect", "", "i", Panes, "Open the variable at the cursor in the grid",
        App::inspect),
    action("open-result", "", "v r", Panes, "Open the last folded result in the grid",
        |app| app.open_grid(Path::LAST_RESULT)),
    action("chart", "c", "v c", Only(Variables), "Chart the variable, and follow it while stepping",
        App::chart_variable),
    action("watch", "w", "v w", Only(Variables), "Keep an expression's value in view",
        App::add_watch),
    action("unwatch", "Delete", "v d", Only(Variables), "Remove the chosen watch expression",
        App::remove_watch),
    action("filter", "/", "v f", Only(Variables), "Show only some names",
        App::filter_names),
    action("sort", "s", "v s", Only(Variables), "Sort by name, class or size",
        App::sort_names),
];

#[rustfmt::skip]
const LOG: &[Action] = &[
    action("history", "Ctrl-R", "r", Only(Session), "Search earlier input",
        App::search_history),
    action("browse-log", "", "l b", Panes, "Move the cursor up into the log",
        App::browse_log),
    action("picture", "", "l p", Panes, "Enlarge the last picture, to change or save it",
        App::open_picture),
    action("write-log", "", "l w", Panes, "Write the log to a new file",
        App::write_log),
    action("clear-log", "", "l c", Panes, "Empty the log",
        |app| app.session.log.clear()),
];

#[rustfmt::skip]
const WINDOW: &[Action] = &[
    action("next-pane", "F6", "o", Panes, "Go to the next pane",
        |app| app.cycle_focus(1)),
    action("previous-pane", "Shift-F6", "w o", Panes, "Go to the previous pane",
        |app| app.cycle_focus(-1)),
    action("session", "", "1", Panes, "Go to the session",
        |app| app.focus_on(Session)),
    action("editor", "", "2", Panes, "Go to the editor",
        |app| app.focus_on(Editor)),
    action("state-indicator", "", "3", Panes, "Go to the state indicator",
        |app| app.focus_on(Stack)),
    action("variables", "", "4", Panes, "Go to the variables",
        |app| app.focus_on(Variables)),
    action("zoom", "", "z", Panes, "Give the pane the whole screen, or go back",
        |app| app.arrangement.is_zoomed ^= true),
    action("hide-pane", "", "w h", Panes, "Hide the pane",
        App::hide_pane),
    action("wider", "Alt-Right", "w >", Panes, "Make the pane wider",
        |app| app.arrangement.widen(app.focus, 5)),
    action("narrower", "Alt-Left", "w <", Panes, "Make the pane narrower",
        |app| app.arrangement.widen(app.focus, -5)),
    action("taller", "Alt-Down", "w +", Panes, "Make the pane taller",
        |app| app.arrangement.heighten(&app.areas, app.focus, 1)),
    action("shorter", "Alt-Up", "w -", Panes, "Make the pane shorter",
        |app| app.arrangement.heighten(&app.areas, app.focus, -1)),
    action("reset-layout", "", "w =", Panes, "Show every pane at its first size",
        App::reset_layout),
    action("glyph-bar", "", "w g", Anywhere, "Show or hide the bar of glyphs",
        |app| app.arrangement.has_glyph_bar ^= true),
    action("redraw", "Ctrl-L", "w r", Anywhere, "Draw the whole screen again",
        |app| app.effects.push(Effect::Redraw)),
];
