#include "explain/clashes.h"

#include "dafny/outline.h"

void report_clashes(const Lowering *lowering) {
  const Program *program = lowering->program;
  EACH (DafnyFile, file, lowering->files) {
    if (file->ambient || !program->ambient.count)
      continue;
    Outline outline =
        dafny_outline(source_new(file->name, buffer_text(&file->out.text), file->out.text.length));
    EACH (OutlineDecl, decl, outline.decls) {
      const Symbol *other = table_get(&program->symbols, decl->name);
      if (other && other->origin == ORIGIN_AMBIENT && other->kind != SYMBOL_CONSTRUCTOR && !other->module)
        diag_note(diag_error(lowering->diagnostics, other->span,
                             "an included file cannot declare `%s`: djinnc needs that name for this program",
                             decl->name),
                  NOWHERE, "rename it, or move it into a module");
    }
  }
}
