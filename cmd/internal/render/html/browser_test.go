package html

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// inspector shows the page in a wide and a narrow frame, and posts what it sees there.
const inspector = `<!doctype html><body><script>
function inspect(width) {
  return new Promise((resolve) => {
    const frame = Object.assign(document.createElement("iframe"), { src: "/page", width, height: 800 });
    frame.onload = () => {
      const page = frame.contentDocument, all = (selector) => [...page.querySelectorAll(selector)];
      const ids = () => all("#runs tbody tr").map((row) => row.cells[0].textContent).join(" ");
      const seen = {
        Text: page.body.innerText,
        Overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        Injected: all(".injected").length,
        ChartWidths: all("svg").map((svg) => Math.round(svg.getBoundingClientRect().width)),
        ImageSizes: all("img").map((image) => [image.naturalWidth, image.naturalHeight]),
        Orders: { "": ids() },
      };
      for (const button of all("th button")) {
        for (const key of [button.textContent, button.textContent + " again"]) {
          button.click();
          seen.Orders[key] = ids();
        }
      }
      resolve(seen);
    };
    document.body.append(frame);
  });
}
Promise.all([inspect(1280), inspect(360)]).then((views) => fetch("/seen", { method: "POST", body: JSON.stringify(views) }));
</script>`

type seenPage struct {
	Text        string
	Overflow    int
	Injected    int
	ChartWidths []int
	ImageSizes  [][2]int
	Orders      map[string]string // of the run ids, after a click on each heading
}

func findBrowser(t *testing.T) string {
	t.Helper()
	for _, name := range []string{
		cmp.Or(os.Getenv("FAIRENUM_TEST_BROWSER"), "chromium"), "chromium-browser", "google-chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	require.FailNow(t, "no Chromium was found; `make test` installs it, or set FAIRENUM_TEST_BROWSER")
	return ""
}

// browse loads a page in Chromium, checks what every page must do, and returns the wide view.
func browse(t *testing.T, page string) seenPage {
	t.Helper()
	if testing.Short() {
		t.Skip("a browser is slow to start")
	}
	seen := make(chan []seenPage, 1)
	var mutex sync.Mutex
	var strayRequests []string
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/":
			_, _ = io.WriteString(w, inspector)
		case "/page":
			_, _ = io.WriteString(w, page)
		case "/seen":
			var views []seenPage
			_ = json.NewDecoder(r.Body).Decode(&views) // a failure leaves too few views
			seen <- views
		case "/favicon.ico":
		default:
			mutex.Lock()
			defer mutex.Unlock()
			strayRequests = append(strayRequests, r.URL.Path)
		}
	}))
	defer server.Close()

	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	profile, err := os.MkdirTemp("", "fairenum-browser-") //nolint:usetesting // t.TempDir fails the test if a dying child still writes there
	require.NoError(t, err)
	defer os.RemoveAll(profile)
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--user-data-dir=" + profile, "--remote-debugging-pipe", server.URL,
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // it does not start as root otherwise
	}
	browser := exec.CommandContext(ctx, findBrowser(t), args...)
	browser.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	browser.Cancel = func() error { return syscall.Kill(-browser.Process.Pid, syscall.SIGKILL) }
	// The debugging pipe carries nothing. The browser stays while it is open, and so ends with this process.
	commands, holdOpen, err := os.Pipe()
	require.NoError(t, err)
	defer holdOpen.Close()
	defer commands.Close()
	replies, err := os.OpenFile(os.DevNull, os.O_WRONLY, 0)
	require.NoError(t, err)
	defer replies.Close()
	browser.ExtraFiles = []*os.File{commands, replies}
	require.NoError(t, browser.Start())
	exited := make(chan error, 1)
	go func() { exited <- browser.Wait() }()

	var views []seenPage
	select {
	case views = <-seen:
		cancel()
		require.Error(t, <-exited)
	case err := <-exited:
		require.FailNow(t, fmt.Sprint("the browser ended before it had shown the page: ", err))
	}
	require.Len(t, views, 2)
	for _, view := range views {
		require.Zero(t, view.Overflow, "the page scrolls sideways")
		require.Zero(t, view.Injected, "a user's text became markup")
		for _, width := range view.ChartWidths {
			require.Greater(t, width, 270, "a chart is too small to read")
		}
	}
	mutex.Lock()
	defer mutex.Unlock()
	require.Empty(t, strayRequests)
	require.NotRegexp(t, `https?://`, page)
	return views[0]
}
