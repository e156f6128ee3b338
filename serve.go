//go:build ignore

// Serve builds what is stale and serves dist/ on loopback: go run serve.go
package main

import (
	"flag"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/exec"
)

// The site's service worker outlives this server, so it keeps off the ports that other projects use.
const defaultPort = 8417

func main() {
	port := flag.Int("port", defaultPort, "the port to listen on; 0 picks a free one")
	flag.Parse()
	log.SetFlags(0)

	log.Println("Building; the first time, this fetches a Go toolchain and the npm packages.")
	build := exec.Command("bash", "build.sh")
	build.Stdout, build.Stderr = os.Stderr, os.Stderr
	if err := build.Run(); err != nil {
		log.Fatalf("The build failed (%v). It needs bash, Go and Node 20 or later, and runs from the repository's root.", err)
	}

	listener, err := listen(*port)
	if err != nil && *port == defaultPort {
		listener, err = listen(0)
	}
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("Volscope is at http://%s/\n", listener.Addr())
	files := http.FileServer(http.Dir("dist"))
	log.Fatal(http.Serve(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-cache")
		files.ServeHTTP(w, r)
	})))
}

func listen(port int) (net.Listener, error) {
	return net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port))
}
