// Command ours is optkit's side of the benchmark. bench/run starts it, and
// bench/harness/worker.py describes how they talk. NAME is not used: the other
// workers each hold several solvers.
//
//	ours [-cpuprofile FILE] TASK NAME PROBLEM ANSWER
package main

import (
	"bufio"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime/debug"
	"runtime/pprof"
	"time"

	"github.com/optkit-go/lab/optkit"
)

func main() {
	log.SetFlags(0)
	profile := flag.String("cpuprofile", "", "write a CPU profile to `file`")
	flag.Parse()
	task := tasks[flag.Arg(0)]
	if task == nil || flag.NArg() != 4 {
		log.Fatal("usage: ours [-cpuprofile FILE] TASK NAME PROBLEM ANSWER")
	}
	solve := task(folder(flag.Arg(2)))
	if *profile != "" {
		check(pprof.StartCPUProfile(optkit.Must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	for requests := bufio.NewScanner(os.Stdin); ; {
		// Every solve pays for fresh pages, as a program's first one would.
		debug.FreeOSMemory()
		fmt.Println("ready")
		if !requests.Scan() {
			return
		}
		var tol float64
		optkit.Must(fmt.Sscan(requests.Text(), &tol))
		start := time.Now()
		write := solve(tol)
		fmt.Println(time.Since(start).Seconds())
		requests.Scan()
		write(folder(flag.Arg(3)))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
