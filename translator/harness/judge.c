#include "harness/judge.h"

#include <stdio.h>
#include <string.h>

#include "support/json.h"
#include "support/pool.h"
#include "support/report.h"
#include "system/commands.h"
#include "system/folders.h"

static Mirror court(const Order *order) {
  return mirror_at(order, path_join(order->scratch, "judge/program"));
}

static const char *in_court(const Order *order, const char *name) {
  return text_format("%s/judge/%s", order->scratch, name);
}

static const char *text_in(const char *path) {
  const char *text = file_read(path, NULL);
  return text ? text : "";
}

static Judgement run_djinnc(const Order *order, Draft draft, JudgeMode mode, Strings words) {
  Judgement judgement = {.draft = draft, .status = STATUS_TOOLCHAIN, .messages = ""};
  Mirror mirror = court(order);
  if (!tree_remove(in_court(order, "")) || !mirror_write(&mirror, draft))
    return judgement;
  Command command = mirror_djinnc(&mirror, words);
  command.output = in_court(order, "output");
  command.errors = in_court(order, "errors");
  command.gets_notice = true;
  PUSH(command.environment,
       text_format("DJINN_CACHE=%s", mode == JUDGE_AFRESH ? in_court(order, "cache") : order->cache));
  ProcessResult end = process_run(&command);
  judgement.messages = text_in(command.errors);
  // A draft can make Dafny crash, and that is no reason to give up.
  bool is_own_fault = end.status != STATUS_SUCCESS && end.status != STATUS_REFUSED;
  if (is_own_fault && mode == JUDGE_WITH_CACHE)
    report_error("`djinnc %s` %s\n%s", words.items[0], process_describe(&end), judgement.messages);
  else
    judgement.status = end.status == STATUS_SUCCESS ? STATUS_SUCCESS : STATUS_REFUSED;
  return judgement;
}

#define WORDS(...)                                                                                           \
  ((Strings){(const char *[]){__VA_ARGS__}, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *),          \
             sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *)})

Judgement judge(const Order *order, Draft draft, JudgeMode mode) {
  Judgement judgement = run_djinnc(order, draft, mode, WORDS("status", "--json"));
  cJSON *report = cJSON_Parse(text_in(in_court(order, "output")));
  judgement.is_refuted = cJSON_IsTrue(json_member(report, "refuted"));
  const cJSON *item;
  cJSON_ArrayForEach (item, json_member(report, "obligations")) {
    Row *row = MAKE(Row, json_text(item, "name"), json_text(item, "owner"), json_text(item, "state"), false);
    row->is_proved = text_equal(row->state, "proved");
    if (text_equal(row->name, path_name(order->solution->path))) {
      judgement.helpers_are_proved = row->is_proved;
    } else {
      PUSH(judgement.rows, row);
      judgement.proved_count += row->is_proved;
    }
  }
  cJSON_Delete(report);
  return judgement;
}

Judgement judge_and_build(const Order *order, Draft draft, JudgeMode mode) {
  const char *executable = in_court(order, "executable");
  Strings words = WORDS("build", "-o", executable, "--backend", order->backend ? order->backend : "c");
  EACH (const char, link, order->links)
    PUSH(words, text_format("--link=%s", text_starts_with(link, "-l") ? link : path_absolute(link)));
  Judgement judgement = run_djinnc(order, draft, mode, words);
  if (judgement.status == STATUS_SUCCESS)
    judgement.executable.bytes = file_read(executable, &judgement.executable.length);
  return judgement;
}

bool judgement_is_better(const Judgement *a, const Judgement *b) {
  return b->status != STATUS_SUCCESS && (a->status == STATUS_SUCCESS || a->proved_count > b->proved_count);
}

const char *judgement_summary(const Judgement *judgement) {
  size_t total = judgement->rows.count;
  const char *noun = total == 1 ? "obligation" : "obligations";
  if (judgement->status == STATUS_SUCCESS)
    return text_format("verified, %zu %s proved", total, noun);
  return total ? text_format("not verified, %zu of %zu %s proved", judgement->proved_count, total, noun)
               : "not verified";
}

Stubs judge_translate(const Order *order, Draft draft, bool wants_stubs) {
  const char *generated = in_court(order, "generated"), *solution_name = path_name(order->solution->path);
  Mirror mirror = court(order);
  bool is_done =
      wants_stubs &&
      run_djinnc(order, draft, JUDGE_AFRESH, WORDS("translate", "-o", generated)).status == STATUS_SUCCESS;
  Stubs stubs = {.draft = is_done ? mirror_solution(&mirror) : draft};
  // This proves nothing, and needs no solution that parses.
  if (!is_done)
    (void)run_djinnc(order, (Draft){0}, JUDGE_AFRESH, WORDS("translate", "--all", "-o", generated));
  Strings names = {0};
  (void)directory_list(generated, &names);
  int stem_length = (int)(strlen(solution_name) - strlen(".solution.dfy"));
  EACH (const char, name, names) {
    const char *text = text_in(path_join(generated, name));
    PUSH(stubs.files,
         source_new(text_format("%.*s.dafny/%s", stem_length, solution_name, name), text, strlen(text)));
  }
  return stubs;
}
