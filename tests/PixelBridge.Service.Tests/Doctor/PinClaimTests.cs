using PixelBridge.Service.Diagnostics.Doctor;

namespace PixelBridge.Service.Tests;

/// <summary>A bus starts only if it gets every one of its pins.</summary>
public sealed class PinClaimTests
{
    [Theory]
    [InlineData(5, "[all]\n", "0.0 3.0", "spi0-1cs")]
    [InlineData(4, "[all]\n", "4.0 0.0", "spi0-1cs")]
    [InlineData(5, "dtparam=audio=on,spi\n", "3.0", "spi0-1cs")]
    [InlineData(4, "dtparam=spi=on\ndtoverlay=spi4-1cs\n", "0.0", "spi0-1cs")]
    [InlineData(5, "dtoverlay=spi0-2cs\ndtoverlay=spi3-1cs-pi5\n", "0.0 3.0", "spi0-1cs")]
    [InlineData(5, "dtoverlay=spi0-1cs\ndtoverlay=spi0-2cs\n", "0.0 3.0", "spi0-1cs")]
    [InlineData(5, "dtparam=spi=on\n[pi4]\ndtoverlay=spi0-1cs\n", "0.0 3.0", "spi0-1cs")]
    [InlineData(4, "dtoverlay=spi0-2cs,cs0_pin=22\n", "4.0", "spi0-1cs,cs0_pin=22")]
    public void Setup_frees_gpio_7_once(int pi, string config, string devices, string overlay)
    {
        using var card = new Card(pi, config, devices);
        var clash = card.Findings("pins").Single();
        Assert.Equal(Severity.Fault, clash.Level);
        Assert.Contains("both need GPIO 7,", clash.Message);
        Assert.Contains("/dev/spidev0.1 goes", card.Setup());
        Assert.Contains($"\ndtoverlay={overlay}\n", card.Text(Card.Config)[config.Length..]);
        Assert.Empty(card.Findings("pins"));
        Assert.Contains("need no change", card.Setup());
    }

    [Theory]
    [InlineData(4, "dtparam=spi=on\n", "0.0 3.0 5.0 6.0")]
    [InlineData(5, "dtparam=spi=on\nenable_uart=1\n", "0.1 1.0 2.0 5.0")]
    [InlineData(5, "dtparam=spi=on\ndtparam=spi=off\n", "3.0")]
    [InlineData(5, "dtoverlay=spi0-1cs\ndtparam=spi=on\n", "0.0 3.0")]
    [InlineData(5, "dtoverlay=spi0-0cs\n", "0.0 3.0")]
    [InlineData(5, "dtoverlay=spi0-2cs\ndtparam=cs1_pin=25\n", "0.1 3.0")]
    [InlineData(4, "dtoverlay=w1-gpio,gpiopin=22\n", "4.0")]
    [InlineData(4, "dtoverlay=spi0-1cs,no_miso\ndtoverlay=w1-gpio:gpiopin=9\n", "0.0")]
    public void Buses_that_share_no_pin_are_left_alone(int pi, string config, string devices)
    {
        using var card = new Card(pi, config, devices);
        Assert.Empty(card.Findings("pins"));
    }

    [Theory]
    [InlineData(4, "dtparam=i2c_arm=on", "3.0", "GPIO 2 and 3")]
    [InlineData(5, "dtparam=i2s=on", "1.0", "GPIO 18, 19, 20 and 21")]
    [InlineData(4, "enable_uart=1", "5.0", "GPIO 14 and 15")]
    [InlineData(5, "dtparam=uart0=on", "5.0", "GPIO 14 and 15")]
    [InlineData(5, "dtoverlay=uart2-pi5", "3.0", "GPIO 4 and 5")]
    [InlineData(4, "dtoverlay=uart4", "0.0", "GPIO 8 and 9")]
    [InlineData(4, "dtoverlay=w1-gpio", "4.0", "GPIO 4")]
    [InlineData(4, "dtoverlay=spi1-3cs", "6.0", "GPIO 18, 19, 20 and 21")]
    [InlineData(5, "dtoverlay=spi1-1cs,cs0_pin=13", "5.0", "GPIO 13")]
    public void Another_drivers_line_is_named_and_left_to_the_user(int pi, string line, string device, string pins)
    {
        using var card = new Card(pi, "include extra.txt\n", device);
        card.Root.Write("boot/firmware/extra.txt", line);
        Assert.Contains($"both need {pins},", card.Findings("pins").Single().Message);
        Assert.Contains($"Take {line} out of /boot/firmware/extra.txt", card.Setup());

        // It won the pins at this boot, which it may not at the next.
        card.Root.Write($"dev/spidev{device}", "");
        Assert.Equal(Severity.Warning, card.Findings("pins").Single().Level);
    }

    [Theory]
    [InlineData("pi5", "0.1", "3.0", true)]
    [InlineData("pi4", "4.0", "0.1", true)]
    [InlineData("pi5", "0.0", "3.0", false)]
    [InlineData("pi4", "0.1", "3.0", false)]
    public async Task A_clash_that_setup_cannot_cure_is_found_with_no_board(string board, string one, string other, bool clashes)
    {
        using var folder = new TempFolder();
        var path = folder.Write(
            "c.json",
            ConfigOf("", [.. new[] { one, other }.Select(bus => $"'device': '/dev/spidev{bus}', 'pixels': 1")])
        );
        var said = (await CommandAsync("check", "--board", board, "--config", path)).Text;
        Assert.All(["both need GPIO 7,", "Use /dev/spidev0.0 for", "will not work"], words => Assert.Equal(clashes, said.Contains(words)));
    }

    [Fact]
    public void A_second_chip_select_that_the_config_uses_is_never_taken_away()
    {
        using var card = new Card(5, "dtparam=spi=on\n", "0.1 3.0");
        Assert.Contains("Use /dev/spidev0.0 for \"output1\"", card.Setup());
        Assert.DoesNotContain("spi0-", card.Text(Card.Config));
        card.Root.Write(Card.Config, "dtparam=spi=on\ndtoverlay=spi0-1cs\n");
        Assert.StartsWith("Use /dev/spidev0.0", card.Findings("device")[0].Cure);
    }
}
