/* fadelink bench: how fast this machine runs the decoders, the channel and the whole link. */
#include "tools/bench/bench.h"

#include <jansson.h>
#include <math.h>
#include <string.h>

#include "nodes/base/cpu.h"
#include "tools/commands/command.h"

static bool begins_with(const fl_benchmark *benchmark, const char *start)
{
    return strncmp(benchmark->name, start, strlen(start)) == 0;
}

static bool is_chosen(const fl_arguments *arguments, const fl_benchmark *benchmark)
{
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (begins_with(benchmark, arguments->operands[i]))
            return true;
    return arguments->operand_count == 0;
}

static bool check_name(const char *start, fl_error *error)
{
    char names[256] = "";
    for (const fl_benchmark *benchmark = fl_benchmarks; benchmark->name; benchmark++) {
        if (begins_with(benchmark, start))
            return true;
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "", benchmark->name);
    }
    return fl_fail(error, FL_BAD_INPUT, "no benchmark's name begins with '%s'; there are %s", start,
                   names);
}

/* Gathers the rates in an object or, if that is NULL, prints each as it comes. */
static bool measure_chosen(const fl_arguments *arguments, double seconds, json_t *rates,
                           fl_error *error)
{
    for (const fl_benchmark *benchmark = fl_benchmarks; benchmark->name; benchmark++) {
        if (!is_chosen(arguments, benchmark))
            continue;
        double rate = 0;
        if (!benchmark->measure(benchmark, seconds, &rate, error))
            return fl_fail_at(error, "%s: ", benchmark->name);
        char unit[16];
        snprintf(unit, sizeof unit, "M%s/s", benchmark->unit);
        if (rates)
            json_object_set_new(rates, benchmark->name, json_integer(llround(rate)));
        else
            printf("%-17s %7.1f %-10s %s\n", benchmark->name, rate / 1e6, unit, benchmark->help);
        fflush(stdout);
    }
    return true;
}

static bool bench(const fl_arguments *arguments, fl_error *error)
{
    double seconds = 1.5;
    bool right = fl_cpu_check_cap(error) &&
                 fl_option_number(arguments, "seconds", 0.01, 600, &seconds, error);
    for (size_t i = 0; right && i < arguments->operand_count; i++)
        right = check_name(arguments->operands[i], error);
    if (!right)
        return false;

    json_t *rates = fl_option_given(arguments, "json") ? json_object() : NULL;
    if (!rates)
        printf("Instruction set: %s\n", fl_simd_name(fl_cpu_simd()));
    right = measure_chosen(arguments, seconds, rates, error);
    if (right && rates) {
        json_dumpf(rates, stdout, JSON_INDENT(2));
        putchar('\n');
    }
    json_decref(rates);
    return right;
}

const fl_command fl_bench_command = {
    .name = "bench",
    .summary = "measure the speed of the decoders, the channel and the link",
    .usage = "[NAME...] [OPTIONS]",
    .example = "fadelink bench decode link/8psk-tcm --json",
    .max_operands = SIZE_MAX,
    .options =
        (const fl_option[]){
            {"json", NULL, "print one object, from name to bits, symbols or samples per second"},
            {"seconds", "S", "work on each for about this long (default: 1.5)"},
            {0}},
    .run = bench,
};
