#include "explain/clashes.h"

#include "dafny/outline.h"

void report_clashes(const Program *program, DafnyFileList files, Diagnostics *diagnostics) {
  EACH (DafnyFile, file, files) {
    if (file->ambient || !program->ambient.count)
      continue;
    Outline outline = dafny_outline(file_source(file));
    EACH (OutlineDecl, decl, outline.decls) {
      const Symbol *other = table_get(&program->symbols, decl->name);
      if (other && other->origin == ORIGIN_AMBIENT && other->kind != SYMBOL_CONSTRUCTOR && !other->module)
        diag_note(diag_error(diagnostics, DIAG_RULE, other->span,
                             "an included file cannot declare `%s`: djinnc needs that name for this program",
                             decl->name),
                  NOWHERE, "rename it, or move it into a module");
    }
  }
}
