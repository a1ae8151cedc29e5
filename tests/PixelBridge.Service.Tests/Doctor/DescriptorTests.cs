using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using PixelBridge.Output.Boards;
using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Tests;

/// <summary>The checks neither touch what a descriptor leads to, nor fail for want of descriptors.</summary>
public sealed class DescriptorTests
{
    private const int OpenFilesLimit = 7;

    [Fact]
    public void Doctor_reads_the_services_descriptors_without_following_them_and_looks_in_its_shows_folder()
    {
        var dotnet = Tools.Find("dotnet");
        var program = typeof(Product).Assembly.Location;
        using var box = new Box();
        var config = box.Folder.Write("c.json", box.Config("'pixels': 1").WithShows("'idle': ['gone.fseq']"));
        var start = new ProcessStartInfo(dotnet, [program, "run", "--config", config])
        {
            RedirectStandardOutput = true,
            Environment = { ["STATE_DIRECTORY"] = box.State.Path },
        };
        using var service = Process.Start(start)!;
        try
        {
            service.BeginOutputReadLine();
            Eventually(() => CommandAsync("shows", "--config", config).Result.ExitCode == 0, () => "The service does not answer.");

            // The exit code is left aside, because an idle list with nothing to play may be a fault.
            var strace = $"'{Tools.Find("strace")}' -f -o '{box.Folder["calls"]}' -e trace=%file";
            var doctor = $"{strace} '{dotnet}' '{program}' doctor -c '{config}'";
            var report = Tools.Run("sh", "-c", $"STATE_DIRECTORY='{box.Folder["elsewhere"]}' {doctor} || true");

            Assert.Contains($"The running service has UDP port {box.ArtNetPort}", report);
            Assert.Contains($"There is no show \"gone.fseq\" in {box.State.Shows}.", report);
            Assert.DoesNotContain(box.Folder["elsewhere"], report);
            Assert.Distinct(report.Split('\n').Where(line => line.Contains("gone.fseq")).Select(line => line.Split(" (line ")[0]));
            var calls = File.ReadAllLines(box.Folder["calls"]);
            var onDescriptors = calls.Where(call => Regex.IsMatch(call, $@"""/proc/{service.Id}/fd/\d")).ToArray();
            Assert.NotEmpty(onDescriptors);
            Assert.All(onDescriptors, call => Assert.Contains("readlink", call));
        }
        finally
        {
            service.Kill();
            service.WaitForExit();
        }
    }

    [Fact]
    public void A_port_whose_owner_cannot_be_read_is_not_blamed_on_another_program()
    {
        using var root = new TempFolder();
        root.Write("proc/net/udp", "1: 00000000:1936 00000000:0000 07 0:0 0:0 0 0 0 111 2\n");
        var findings = PortCheck.InsideService(new SystemFiles(root.Path)).Of(PlanOf(ConfigOf("", "'pixels': 1")));
        Assert.Equal(Severity.Unknown, findings.Single(finding => finding.Message.Contains("6454")).Level);
    }

    [Fact]
    [Alone]
    public void With_few_descriptors_left_the_checks_say_so_or_find_what_they_always_do()
    {
        using var card = new Card(4, "dtparam=spi=on\n");
        var plan = card.PlanFor(600, "/dev/spidev0.0");
        var board = card.Files.ReadBoard();
        var usual = Check();
        const string NotChecked = "The devices, boot files, network and shows cannot be checked now, because too many files are open.";
        Assert.DoesNotContain(NotChecked, usual);

        Assert.Contains(NotChecked, WithSpareDescriptors(0, Check));
        for (var spare = 0; spare < 8; spare++)
        {
            var messages = WithSpareDescriptors(spare, Check);
            if (messages.Contains(NotChecked))
            {
                Assert.Equal([NotChecked], messages.Except(usual));
            }
            else
            {
                Assert.Equal(usual, messages);
            }
        }

        string[] Check()
        {
            var shows = ShowCheck.ForCommand(card.Root["shows"]);
            var findings = SystemCheck.Of(plan, board, card.Files, shows, PortCheck.InsideService(card.Files));
            return [.. findings.Select(finding => finding.Message)];
        }
    }

    /// <summary>
    /// The kernel gives out the lowest free number, so a limit at the next number leaves exactly the spare ones below it.
    /// </summary>
    private static T WithSpareDescriptors<T>(int spare, Func<T> work)
    {
        var handles = Enumerable.Range(0, spare + 1).Select(_ => File.OpenHandle("/dev/null")).ToList();
        var limit = spare == 0 ? 0 : (ulong)handles[^1].DangerousGetHandle();
        handles.ForEach(handle => handle.Dispose());
        var before = new ulong[2];
        Assert.Equal(0, GetLimit(OpenFilesLimit, before));
        Assert.Equal(0, SetLimit(OpenFilesLimit, [limit, before[1]]));
        try
        {
            return work();
        }
        finally
        {
            Assert.Equal(0, SetLimit(OpenFilesLimit, before));
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, [Out] ulong[] softAndHard);

    [DllImport("libc", EntryPoint = "setrlimit")]
    private static extern int SetLimit(int resource, [In] ulong[] softAndHard);
}
