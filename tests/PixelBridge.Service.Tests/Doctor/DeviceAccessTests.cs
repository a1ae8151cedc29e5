using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Tests;

/// <summary>Access is judged for the user who runs the show, and the cure fits the device's real owners.</summary>
public sealed class DeviceAccessTests : IDisposable
{
    private readonly Card _card = new(5, "dtparam=spi=on\n");

    public DeviceAccessTests()
    {
        _card.Root.Write("etc/passwd", "root:x:0:0::/root:/bin/sh\npixelbridge:x:900:901::/:/bin/false\n");
        _card.Root.Write("etc/group", "root:x:0:\ndialout:x:20:pixelbridge2\npixelbridge:x:901:\nspi:x:989:pi,pixelbridge\n");
    }

    public void Dispose() => _card.Dispose();

    [Theory]
    [InlineData("0:989", "660", "Ok", "as the user pixelbridge")]
    [InlineData("0:901", "660", "Ok", "can use")]
    [InlineData("900:0", "600", "Ok", "can use")]
    [InlineData("0:0", "666", "Ok", "can use")]
    [InlineData("0:20", "660", "Fault", "sudo usermod -aG dialout pixelbridge")]
    [InlineData("0:0", "660", "Fault", "SUBSYSTEM==\"spidev\", GROUP=\"spi\"")]
    [InlineData("0:989", "640", "Fault", "group spi and the mode 0640.")]
    [InlineData("0:20", "600", "Fault", "udev rule")]
    [InlineData("0:777", "660", "Fault", "udev rule")]
    public void Root_is_told_what_the_services_user_may_do(string owners, string mode, string level, string words)
    {
        Give("dev/spidev0.0", owners, mode);
        _card.Files = AccessCheck.ForService(_card.Files, "show.json", privileged: true);
        var finding = _card.Findings("device").Single();
        Assert.Equal(level, finding.Level.ToString());
        Assert.Contains(words, $"{finding.Message} {finding.Cure}");
    }

    [Fact]
    public void An_access_control_list_is_no_fault()
    {
        Give("dev/spidev0.0", "0:0", "600");
        Tools.Run("setfacl", "-m", "user:900:rw", _card.Root["dev/spidev0.0"]);
        _card.Files = AccessCheck.ForService(_card.Files, "show.json", privileged: true);
        Assert.Equal(Severity.Unknown, _card.Findings("device").Single().Level);
    }

    [Fact]
    public void A_config_that_only_root_reads_is_a_fault()
    {
        var files = AccessCheck.ForService(_card.Files, Product.ConfigPath, privileged: true);
        Give("etc/pixelbridge/pixelbridge.json", "0:901", "640");
        Assert.Empty(AccessCheck.OfConfig(Product.ConfigPath, files));
        Give("etc/pixelbridge/pixelbridge.json", "0:0", "640");
        Assert.Contains("chmod 644", AccessCheck.OfConfig(Product.ConfigPath, files).Single().Cure);
    }

    [Fact]
    public void A_user_with_a_config_of_their_own_or_without_the_package_is_judged_as_themselves()
    {
        Assert.Equal("pixelbridge", AccessCheck.ForService(_card.Files, Product.ConfigPath, privileged: false).User?.Name);
        Assert.Null(AccessCheck.ForService(_card.Files, "show.json", privileged: false).User);
        File.Delete(_card.Root["etc/passwd"]);
        Assert.Null(AccessCheck.ForService(_card.Files, Product.ConfigPath, privileged: true).User);
    }

    private void Give(string file, string owners, string mode)
    {
        Tools.Need(Environment.IsPrivilegedProcess, "root, to give files away");
        Tools.Run("chown", owners, _card.Root.Write(file, ""));
        Tools.Run("chmod", mode, _card.Root[file]);
    }
}
