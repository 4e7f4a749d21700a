package main

import (
	"cmp"
	"errors"
	"fmt"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"tickscope/engine/measure"
)

// section is one table.
type section struct {
	name, caption string
	columns       []string
	rows          []row
}

// row is one condition and its targets. A wrong time fails any row.
type row struct {
	label   string
	form    form
	snrDB   measure.Value // missing where the runs draw their own
	runs    int
	mayFail float64 // the share of runs

	plan    func(dice) trial
	misses  func(*result) []string                    // the targets that one run missed
	figures func([]*result) (cells []string, ok bool) // and those of the runs together
}

const oneInTen = 0.1

func (s section) id(r row) string { return s.name + "/" + r.form.String() + "/" + r.label }

// trial depends on the row's name and the seed alone, so a failure can be run again by itself.
func (s section) trial(r row, seed uint64) trial {
	hash := fnv.New64a()
	hash.Write([]byte(s.id(r)))
	return r.plan(dice{rand.New(rand.NewPCG(hash.Sum64(), seed)), r.form})
}

func (r row) faults(res *result) []string {
	if r.misses == nil {
		return res.wrongTimes
	}
	return slices.Concat(res.wrongTimes, r.misses(res))
}

// sweep runs the section and prints its table, a row at a time, and then its failures.
func (s section) sweep(out io.Writer, o options) (met bool, err error) {
	header := slices.Concat([]string{"Signal", "Form"}, s.columns, []string{"Wrong times", "Runs passed", "Target"})
	fmt.Fprintf(out, "%s\n\n| %s |\n|%s\n", s.caption, strings.Join(header, " | "), strings.Repeat("---|", len(header)))
	met = true
	var failures []string
	for _, r := range s.rows {
		results, err := s.runRow(r, o)
		if err != nil {
			return false, fmt.Errorf("%s: %w", s.id(r), err)
		}
		cells, ok := r.judge(results)
		fmt.Fprintf(out, "| %s | %s | %s |\n", r.label, r.form, strings.Join(cells, " | "))
		met = met && ok
		for i, res := range results {
			if notes := slices.Concat(r.faults(res), res.remarks(ok)); len(notes) > 0 {
				failures = append(failures, fmt.Sprintf("- `--replay %s:%d`: %s\n", s.id(r), o.Seed+uint64(i), strings.Join(notes, "; ")))
			}
		}
	}
	if len(failures) > 0 {
		fmt.Fprintf(out, "\n%s", strings.Join(failures, ""))
	}
	fmt.Fprintln(out)
	return met, nil
}

func (s section) runRow(r row, o options) ([]*result, error) {
	results := make([]*result, cmp.Or(max(o.Runs, 0), r.runs))
	errs := make([]error, o.Jobs)
	var next atomic.Int64
	var jobs sync.WaitGroup
	for job := range o.Jobs {
		jobs.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(results)) && errs[job] == nil; i = next.Add(1) - 1 {
				results[i], errs[job] = s.trial(r, o.Seed+uint64(i)).run(nil)
			}
		})
	}
	jobs.Wait()
	return results, errors.Join(errs...)
}

func (r row) judge(results []*result) (cells []string, ok bool) {
	var failed, wrong int
	for _, res := range results {
		wrong += len(res.wrongTimes)
		if len(r.faults(res)) > 0 {
			failed++
		}
	}
	cells, ok = r.figures(results)
	ok = ok && wrong == 0 && float64(failed) <= r.mayFail*float64(len(results))
	verdict := "met"
	if !ok {
		verdict = "**MISSED**"
	}
	return append(cells, fmt.Sprint(wrong), fmt.Sprintf("%d of %d", len(results)-failed, len(results)), verdict), ok
}
