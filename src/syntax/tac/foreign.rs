//! Names the language of a file that is not three-address code at all.

use crate::syntax::{Diagnostic, Source};

/// Each language, and text that only it has.
const MARKERS: [(&str, &[&str]); 5] = [
    ("LLVM IR", &["; ModuleID", "define i", "define void @", "define dso_local", "= alloca "]),
    ("GIMPLE", &[";; Function ", "<bb ", "<D.", "gimple_assign <", "gimple_bind <"]),
    ("Tai-e IR", &["[0@L", "= invokevirtual ", "invokespecial %this", "= invokestatic <"]),
    ("Jimple", &[":= @this", ":= @parameter", "specialinvoke ", "virtualinvoke ", "staticinvoke "]),
    ("assembly language", &[".globl ", ".globl\t", "%rbp", "$sp,", "section .text"]),
];

/// One message in place of all the errors, if the file is in another language.
pub(in crate::syntax) fn diagnosis(source: &Source) -> Option<Diagnostic> {
    let lines = (1..).zip(source.text().lines()).take(1000).filter(|(_, line)| line.len() < 1000);
    let marked = MARKERS.iter().find_map(|(language, markers)| {
        let has_marker = |(_, line): &(u32, &str)| markers.iter().any(|it| line.contains(it));
        Some((*language, lines.clone().find(has_marker)?.0))
    });
    let (language, line) = marked?;
    let error = Diagnostic::error(format!("this looks like {language}, not three-address code"));
    let help = "translate it first, with one operator in each statement, and with `if … goto` for \
                loops and branches";
    Some(error.at(source.span(source.line(line))).help(help))
}
