using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;

namespace PixelBridge.Service.Tests;

/// <summary>Keys are typed into the real shells, on a terminal, with the scripts that the package installs.</summary>
public sealed class CompletionTests : IDisposable
{
    /// <summary>What is typed, and the arguments that it comes to.</summary>
    private static readonly (string Keys, string Arguments)[] Cases =
    [
        ("doc\t--j\t", "doctor|--json"),
        ("help tok\t", "help|token"),
        ("-c conf\tche\t--board z\t", "-c|config.json|check|--board|zero2"),
        ("check --config=conf\t--board=z\t", "check|--config=config.json|--board=zero2"),
        ("send 127.0.0.1 --protocol d\t--pattern r\t", "send|127.0.0.1|--protocol|ddp|--pattern|rainbow"),
        ("-c ~/config.json test fr\tof\t", "-c|HOME/config.json|test|front: $(door)|off"),
        ("trace -c config.json \"ba\t", "trace|-c|config.json|back wall"),
        ("trace -c config.json front:\t", "trace|-c|config.json|front: $(door)"),
        ("import --chip lpd\t", "import|--chip|lpd8806"),
        ("play -c config.json my\t", "play|-c|config.json|my song.fseq"),
    ];

    private readonly Box _box = new();

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("bash --norc", ". /usr/share/bash-completion/bash_completion; . SCRIPTS/pixelbridge.bash")]
    [InlineData("zsh -f", "fpath=(SCRIPTS $fpath); autoload compinit; compinit -u -D; bindkey -e")]
    public void Tab_completes_commands_options_choices_files_outputs_and_shows(string shell, string setup)
    {
        Tools.Find(shell.Split(' ')[0]);
        Tools.Need(File.Exists("/usr/share/bash-completion/bash_completion"), "bash-completion");
        _box.Start("'name': 'front: $(door)', 'pixels': 1", "'name': 'back wall', 'pixels': 1");
        Directory.CreateDirectory(_box.State.PathOf("shows"));
        File.WriteAllText(_box.State.PathOf("shows/my song.fseq"), "");

        // Enter only writes down the arguments.
        var home = Path.GetDirectoryName(_box.Path)!;
        _box.Folder.Write(
            "setup",
            $$"""
            {{setup.Replace("SCRIPTS", Repository.PathOf("deploy/completion"))}}
            pixelbridge() { if [ "$1" = __complete ]; then '{{AppContext.BaseDirectory}}pixelbridge' "$@"; else local IFS='|'; echo "got<$*>"; fi; }
            PS1='ready> '
            """
        );
        var start = new ProcessStartInfo(Tools.Find("script"), ["--quiet", "--command", $"stty cols 300; {shell}", "/dev/null"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            WorkingDirectory = home,
            Environment =
            {
                ["HOME"] = home,
                // A shell that is being killed would write its history while the folder is being deleted.
                ["HISTFILE"] = "",
                ["TERM"] = "xterm",
                ["STATE_DIRECTORY"] = _box.State.Path,
            },
        };
        using var terminal = Process.Start(start)!;
        try
        {
            Type(". ./setup", "ready> ");
            Assert.All(
                Cases,
                each => Assert.Equal(each.Arguments.Replace("HOME", home), Type($"pixelbridge {each.Keys}", "got<(.*)>[^>]*ready> "))
            );
        }
        finally
        {
            terminal.Kill(entireProcessTree: true);
        }

        // The limit only ends a failing test.
        string Type(string keys, string awaited)
        {
            terminal.StandardInput.Write(keys + "\n");
            var (screen, buffer) = (new StringBuilder(), new char[4096]);
            while (!Regex.IsMatch($"{screen}", awaited))
            {
                var reading = terminal.StandardOutput.ReadAsync(buffer, 0, buffer.Length);
                Assert.True(reading.Wait(TimeSpan.FromMinutes(1)) && reading.Result > 0, $"The shell stopped at: {screen}");
                screen.Append(buffer, 0, reading.Result);
            }

            return Regex.Match($"{screen}", awaited).Groups[1].Value;
        }
    }
}
