using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace PixelBridge.Service.Tests;

/// <summary>The program as a process of its own, with signals and a stand-in for systemd.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly Box _box = new();
    private readonly Socket _systemd = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 30_000 };
    private Process? _process;

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _systemd.Dispose();
        _box.Dispose();
    }

    [Fact]
    public void It_tells_any_notify_socket_that_it_is_ready_reloads_on_sighup_and_exits_with_0_on_sigterm()
    {
        var process = Start(_box.Config("'pixels': 1"));
        Signal("HUP");
        var lines = Enumerable.Range(0, 100).Select(_ => process.StandardOutput.ReadLine());
        Assert.Equal(2, lines.Where(line => line?.Contains("Running ") == true).Take(2).Count());
        Signal("TERM");
        Hears("STOPPING=1");
        Assert.True(process.WaitForExit(30_000));
        Assert.Equal(0, process.ExitCode);
    }

    [Fact]
    public void Only_the_hot_threads_take_real_time_priority()
    {
        Tools.Need(Tools.Run("sh", "-c", "chrt --fifo 40 echo granted || true").Contains("granted"), "the right to real-time priority");
        var process = Start(_box.Config("'pixels': 1, 'device': '/dev/spidev77.0'", "'pixels': 1"));
        Eventually(() => RealTimeThreads().SequenceEqual(["receive", "spi77"]), () => string.Join(' ', RealTimeThreads()));

        // The 41st field of stat is the policy, and 1 is FIFO. The name, which may hold spaces, is the second.
        IEnumerable<string> RealTimeThreads() =>
            Directory
                .GetDirectories($"/proc/{process.Id}/task")
                .Select(task => OfThread(task, "stat").Split('(', ')'))
                .Where(stat => stat.Length > 2 && stat[2].Split(' ')[39] == "1")
                .Select(stat => stat[1])
                .Order();
    }

    [Fact]
    public void Without_real_time_priority_the_hot_threads_take_a_short_slice_and_keep_their_niceness()
    {
        Tools.Need(
            Environment.OSVersion.Version >= new Version(6, 12) && File.Exists("/proc/self/sched"),
            "Linux 6.12 with scheduler statistics"
        );
        Tools.Need(Regex.IsMatch(File.ReadAllText("/proc/self/sched"), @"\npolicy +: +0\n"), "the plain scheduling policy (no chrt)");
        string[] noCapabilities = Environment.IsPrivilegedProcess ? ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] : [];
        var process = Start(
            _box.Config("'pixels': 1, 'device': '/dev/spidev77.0'", "'pixels': 1"),
            ["prlimit", "--rtprio=0", "nice", "-n", "1", .. noCapabilities]
        );
        var niceness = Regex.Match(File.ReadAllText($"/proc/{process.Id}/sched"), @"\nprio +: +(\d+)").Groups[1];
        Eventually(
            () => WithShortSlice().SequenceEqual([$"receive at {niceness}", $"spi77 at {niceness}"]),
            () => string.Join(", ", WithShortSlice())
        );

        IEnumerable<string> WithShortSlice() =>
            Directory
                .GetDirectories($"/proc/{process.Id}/task")
                .Select(task =>
                    Regex.Match(OfThread(task, "sched"), @"^(\S+) \(.*\nprio +: +(\d+)\n.*se\.slice +: +100000\n", RegexOptions.Singleline)
                )
                .Where(match => match.Success)
                .Select(match => $"{match.Groups[1]} at {match.Groups[2]}")
                .Order();
    }

    [Fact]
    public async Task A_log_that_nobody_reads_stops_neither_frames_nor_edits_nor_the_exit()
    {
        // Each version of this config logs more warnings than a pipe holds in a few rounds.
        string Noisy(int pixels) =>
            _box.Config([
                .. Enumerable.Repeat(
                    $"'pixels': {pixels}, 'brightness': 0.5, 'dither': true, 'maxFps': 50, 'onLoss': {{ 'color': '#ffffff' }}",
                    60
                ),
            ]);
        var process = Start(Noisy(1));
        for (var pixels = 2; pixels <= 10; pixels++)
        {
            Assert.Equal(200, (await _box.CallAsync("PUT", "api/config", Noisy(pixels), _box.Token)).Status);
        }

        Eventually(
            () => _box.CallAsync("GET", "metrics").Result.Body.Contains("output_live{output=\"output1\"} 1"),
            () => "Nothing is live.",
            () => _box.ArtNet(1, [9, 9])
        );
        Signal("TERM");
        Hears("STOPPING=1");
        Assert.True(process.WaitForExit(30_000));
        Assert.Equal(0, process.ExitCode);
        Assert.DoesNotContain("Stopped.", await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken));
    }

    [Fact]
    public void An_interface_that_the_command_line_names_is_not_blamed_on_the_config()
    {
        var process = Start(_box.Config("'pixels': 1"), ["lo", "nowhere0"], under: []);
        var warning = Enumerable.Range(0, 20).Select(_ => process.StandardOutput.ReadLine()!).First(line => line.Contains("nowhere0"));
        Assert.Contains("If the name is wrong, mend --interface;", warning);
    }

    /// <returns>Nothing for a thread that has ended since it was listed.</returns>
    private static string OfThread(string task, string file) => new Output.Boards.SystemFiles().Read($"{task}/{file}") ?? "";

    private Process Start(string config, params string[] under) => Start(config, ["lo"], under);

    private Process Start(string config, string[] interfaces, string[] under)
    {
        _systemd.Bind(new UnixDomainSocketEndPoint(_box.Folder["notify"]));
        _process = Process.Start(
            new ProcessStartInfo(
                Tools.Find("env"),
                [
                    .. under,
                    Tools.Find("dotnet"),
                    typeof(Product).Assembly.Location,
                    "run",
                    .. interfaces.SelectMany(name => new[] { "--interface", name }),
                    "--config",
                    _box.Folder.Write("c.json", config),
                ]
            )
            {
                RedirectStandardOutput = true,
                Environment = { ["NOTIFY_SOCKET"] = _box.Folder["notify"], ["STATE_DIRECTORY"] = _box.State.Path },
            }
        )!;
        Hears("READY=1");
        return _process;
    }

    private void Signal(string name) => Tools.Run("sh", "-c", $"kill -{name} {_process!.Id}");

    private void Hears(string state)
    {
        var message = new byte[2000];
        Eventually(
            () => Encoding.UTF8.GetString(message, 0, _systemd.Receive(message)).Contains(state),
            () => $"systemd never heard {state}."
        );
    }
}
