// Package compose checks docker-compose.yml and the Dockerfile as far as can be done without a container engine.
package compose

import (
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/stretchr/testify/require"
)

const root = "../.."

func load(t *testing.T, environment types.Mapping) *types.Project {
	t.Helper()
	project, err := loader.LoadWithContext(t.Context(), types.ConfigDetails{
		WorkingDir: root, ConfigFiles: []types.ConfigFile{{Filename: filepath.Join(root, "docker-compose.yml")}}, Environment: environment,
	})
	require.NoError(t, err)
	return project
}

func TestServicesAreWatchedAndPrivate(t *testing.T) {
	project := load(t, nil)
	require.Equal(t, []string{"postgres", "redis", "worker"}, project.ServiceNames())
	for name, service := range project.Services {
		require.NotEmpty(t, service.HealthCheck.Test, name)
		for _, port := range service.Ports {
			require.Equal(t, "127.0.0.1", port.HostIP, name)
		}
	}
	require.Equal(t, types.VolumeTypeVolume, project.Services["postgres"].Volumes[0].Type)

	worker := project.Services["worker"]
	require.Empty(t, worker.Ports, "a published port would keep it from scaling")
	require.Empty(t, worker.ContainerName, "so would a fixed name")
}

func TestWorkersReachBothServers(t *testing.T) {
	project := load(t, types.Mapping{"FAIRENUM_PASSWORD": "chosen"})
	worker := project.Services["worker"]
	for variable, server := range map[string]string{"FAIRENUM_DATABASE_URL": "postgres", "FAIRENUM_REDIS_URL": "redis"} {
		address, err := url.Parse(*worker.Environment[variable])
		require.NoError(t, err)
		password, _ := address.User.Password()
		require.Equal(t, []string{server, "chosen"}, []string{address.Hostname(), password})
		require.Equal(t, types.ServiceConditionHealthy, worker.DependsOn[server].Condition)
	}
	require.Equal(t, "chosen", *project.Services["postgres"].Environment["POSTGRES_PASSWORD"])
	require.Contains(t, project.Services["redis"].Command, "chosen")
}

// The Dockerfile's own build line runs on just the files that it copies.
func TestDockerfileBuildsAWorkerThatTakesTheFlags(t *testing.T) {
	dockerfile, err := os.ReadFile(filepath.Join(root, "Dockerfile"))
	require.NoError(t, err)
	stage, out := t.TempDir(), t.TempDir()
	run := func(folder, script string) {
		cmd := exec.CommandContext(t.Context(), "/bin/sh", "-ec", script)
		cmd.Dir, cmd.Env = folder, append(os.Environ(), "STAGE="+stage, "OUT="+out, "VERSION=staged")
		output, err := cmd.CombinedOutput()
		require.NoError(t, err, "%s\n%s", script, output)
	}
	for _, copied := range regexp.MustCompile(`(?m)^COPY (\w.*) (\S+)$`).FindAllSubmatch(dockerfile, -1) {
		run(root, "cp -R "+string(copied[1])+` "$STAGE"/`+string(copied[2]))
	}
	build := regexp.MustCompile(`(?m)^RUN (.*go build.*)$`).FindSubmatch(dockerfile)
	require.NotNil(t, build)
	run(stage, strings.Replace(string(build[1]), "/out/", `"$OUT"/`, 1))

	worker := load(t, nil).Services["worker"]
	run(out, "./worker --version | grep staged")
	run(out, "./"+strings.Join(worker.Command, " ")+" --help")
	run(out, "./"+strings.Join(worker.HealthCheck.Test[1:], " ")+" --help")
}
