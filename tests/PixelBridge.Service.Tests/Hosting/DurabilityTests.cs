using System.Text.RegularExpressions;
using PixelBridge.Service.Platform.Files;

namespace PixelBridge.Service.Tests;

/// <summary>What survives a power cut depends on the order of the real program's system calls, so strace watches them.</summary>
public sealed class DurabilityTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_new_config_and_the_folders_made_for_it_are_on_the_disk_when_init_ends()
    {
        var root = _folder.Path;
        Assert.Equal(
            [$"sync {root}", $"sync {root}/a", .. Steps($"{root}/a/b", "show.json")],
            Trace([], "init", "--config", _folder["a/b/show.json"])
        );
    }

    [Fact]
    public void Setup_syncs_each_file_under_its_new_name_and_each_backup_before_it_touches_the_original()
    {
        Tools.Need(Environment.IsPrivilegedProcess, "root, for a mount namespace");
        _folder.Write("boot/firmware/config.txt", "[all]\n");
        _folder.Write("boot/firmware/cmdline.txt", "rootwait\n");
        _folder.Write("sys/firmware/devicetree/base/compatible", "brcm,bcm2711\0");
        var mounts = $"mount --bind {_folder["boot"]} /boot && mount --bind {_folder["sys"]} /sys && exec \"$@\"";
        string[] names = ["config.txt.pixelbridge-1.bak", "config.txt", "cmdline.txt.pixelbridge-1.bak", "cmdline.txt"];
        Assert.Equal(
            names.SelectMany(name => Steps("/boot/firmware", name)),
            Trace(
                ["unshare", "--mount", "sh", "-c", mounts, "sh"],
                "setup",
                "--yes",
                "--config",
                Repository.PathOf("deploy/pixelbridge.json")
            )
        );
    }

    [Fact]
    public void Creating_a_file_never_replaces_one_and_leaves_no_draft()
    {
        var path = _folder.Write("show.json", "mine");
        Assert.Throws<IOException>(() => SmallFile.Create(path, "starter"u8));
        Assert.Equal(["mine"], Directory.GetFiles(_folder.Path).Select(File.ReadAllText));
    }

    [Fact]
    public void No_file_is_renamed_but_through_Durable() =>
        Assert.Equal(
            ["Durable.cs"],
            Directory
                .GetFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories)
                .Where(file => Regex.IsMatch(File.ReadAllText(file), @"\bFile\.(Move|Replace)\("))
                .Select(Path.GetFileName)
        );

    private static string[] Steps(string folder, string name) =>
        [$"sync {folder}/.{name}.tmp", $"name {folder}/{name}", $"sync {folder}/{name}", $"sync {folder}"];

    private string[] Trace(string[] under, params string[] arguments)
    {
        string[] strace = [Tools.Find("strace"), "-fy", "--seccomp-bpf", "-e", "trace=/^(fsync|rename.*|link.*)$", "-o", _folder["trace"]];
        Tools.Run("env", [.. under, .. strace, Tools.Find("dotnet"), typeof(Product).Assembly.Location, .. arguments]);
        return
        [
            .. Regex
                .Matches(File.ReadAllText(_folder["trace"]), "fsync\\(\\d+<(?<synced>[^>]+)>|\\.tmp\", [^\"]*\"(?<named>[^\"]+)\"")
                .Select(call => call.Groups["synced"].Success ? $"sync {call.Groups["synced"]}" : $"name {call.Groups["named"]}")
                .Select(step => Regex.Replace(step, @"\.\d+\.tmp$", ".tmp")),
        ];
    }
}
