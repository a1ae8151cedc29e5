using CsCheck;
using PixelBridge.Output.Boards;
using PixelBridge.Output.Chips;
using PixelBridge.Output.Emulation;
using PixelBridge.Output.Mapping;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Waveforms;

namespace PixelBridge.Output.Tests;

public class WaveformTests
{
    private static readonly SpiBus Gapless = new Board(BoardFamily.Pi4, "").Bus(0);
    private static readonly SpiBus Gapped = new Board(BoardFamily.Pi5, "").Bus(0);

    [Theory]
    [InlineData(200, 2_777_778, 72)]
    [InlineData(200, 2_777_777, 74)]
    [InlineData(250, 2_400_000, 106)]
    [InlineData(500, 2_500_000, 200)]
    public void The_divider_is_rounded_up_to_even(int megahertz, int requestHz, int divider) =>
        Assert.Equal(divider * 1000.0 / megahertz, SpiBus.BitNs(megahertz * 1_000_000, requestHz), 6);

    [Theory]
    [InlineData("tm1804", false, true, 2_500_000, "100", "110")]
    [InlineData("tm1809", false, true, 2_500_000, "100", "110")]
    [InlineData("tm1812", false, true, 2_500_000, "100", "110")]
    [InlineData("tm1812", false, false, 2_500_000, "1000", "1100")]
    [InlineData("tm1809", true, true, 1_666_667, "1000", "1110")]
    [InlineData("tm1809-rev1", false, true, 3_125_000, "100", "110")]
    [InlineData("tm1809-rev1", true, true, 1_666_667, "100", "110")]
    [InlineData("ws2811", false, false, 3_125_000, "1000", "1100")]
    [InlineData("ws2812b", false, false, 3_125_000, "1000", "1110")]
    public void The_planner_finds_the_symbols_worked_out_by_hand(string chip, bool low, bool gapless, int hz, string zero, string one)
    {
        var symbols = Format(Settings(chip, Strip(1)) with { Speed = low ? Speed.Low : Speed.High }, gapless ? Gapless : Gapped).Symbols;
        Assert.Equal((hz, zero, one), (symbols.RequestHz, symbols.Pattern(false), symbols.Pattern(true)));
    }

    [Fact]
    public void Only_bus_0_with_dma_before_the_pi_5_is_gapless()
    {
        var gapless =
            from family in Enum.GetValues<BoardFamily>()
            from bus in new[] { 0, 1, 3 }
            from dma in new[] { true, false }
            where new Board(family, "").Bus(bus, dma).Gapless
            select (family, bus, dma);
        Assert.Equal([(BoardFamily.Pi3, 0, true), (BoardFamily.Pi4, 0, true)], gapless);
    }

    [Fact]
    public void A_frame_is_lead_in_whole_chips_and_tail()
    {
        var format = Format(Settings("tm1809", Strip(1)), Gapless);
        var frame = format.NewFrame();
        format.Encode([0xFF, 0x00, 0xA5, 0, 0, 0, 0, 0, 0], frame);
        Assert.Equal(
            [.. new byte[96], .. Hex("DB6DB6 924924 D349A6"), .. Hex(string.Concat(Enumerable.Repeat("924924", 6))), .. new byte[63]],
            frame
        );
    }

    [Theory]
    [InlineData("tm1809", false, 1080)]
    [InlineData("tm1812", false, 1080)]
    [InlineData("tm1809", true, 540)]
    public void The_datasheets_cascades_reach_30_frames_a_second(string chip, bool low, int pixels) =>
        Assert.True((Settings(chip, Strip(pixels)) with { Speed = low ? Speed.Low : Speed.High }).Plan(Gapless).TopFrameRate > 30);

    [Fact]
    public void Any_frame_on_any_chip_speed_and_clock_comes_back_from_the_emulator_or_was_warned_of()
    {
        var cases = (
            from chip in ChipCatalog.All
            from speed in chip is SingleWireChip { Low: not null } ? Enum.GetValues<Speed>() : [Speed.High]
            from megahertz in new[] { 200, 250, 300, 400, 500, 550 }
            from gapless in new[] { true, false }
            select (chip, speed, Bus: new SpiBus([megahertz * 1_000_000]) { Gapless = gapless })
        ).ToArray();
        foreach (var (chip, speed, bus) in cases)
        {
            Gen.Select(Gen.Int[1, 40], Gen.Byte.Array[400])
                .ForAll(
                    3,
                    test =>
                    {
                        var plan = (Settings(chip.Name, Strip(test.Item1, order: chip.Order.ToString())) with { Speed = speed }).Plan(bus);
                        var pixels = test.Item2[..plan.Format.PixelBytes]
                            .Select(value => (byte)Math.Min(value, chip.Name == "tm1829" ? 254 : chip.MaxLevel))
                            .ToArray();
                        var (frame, chain) = (plan.Format.NewFrame(), EmulatedChain.For(plan.Format));
                        plan.Format.Encode(pixels, frame);
                        if (chain.Receive(frame) is { } fault)
                        {
                            Assert.False(bus.Gapless, $"{chip.Name} {speed}: {fault}");
                            Assert.Contains(" is low for ", fault);
                            Assert.Matches(
                                @"lows are longer .* up to \d+ ns after a 0 \(limit \d+\)",
                                Assert.Single(SpiPlanner.Warnings(plan)).Figures
                            );
                            Assert.DoesNotContain(chip.Name, new[] { "tm1804", "tm1809", "tm1812" });
                        }
                        else
                        {
                            Assert.Equal(pixels, chain.Latched);
                        }
                    }
                );
        }
    }

    [Fact]
    public void A_plan_for_an_unknown_board_fits_on_every_pi_clock()
    {
        foreach (var chip in ChipCatalog.All.OfType<SingleWireChip>())
        {
            var symbols = SymbolPlanner.Plan(chip.High, Board.Unknown.Bus(0), SymbolStyle.Auto)!.Value;
            Assert.True(symbols.IsByteAligned);
            Assert.All(
                Board.Unknown.ClocksHz,
                clock =>
                    Assert.True(
                        SymbolPlanner.Margin(symbols with { BitNs = SpiBus.BitNs(clock, symbols.RequestHz) }, chip.High) > 0,
                        chip.Name
                    )
            );
        }
    }

    [Fact]
    public void What_cannot_fit_is_refused_with_figures()
    {
        var chip = new SingleWireChip("odd", ColorOrder.Of("RGB"), new(new(100, 110), new(1500, 1510), 2000, 50)) { Source = "" };
        Assert.Null(SpiPlanner.Plan(Settings() with { Chip = chip }, Gapless, out var refusal));
        Assert.Contains("100-110 ns for a 0 and 1500-1510 ns for a 1", refusal);
        Assert.Null(SpiPlanner.Plan(Settings() with { Invert = true }, new Board(BoardFamily.Pi4, "").Bus(3), out refusal));
        Assert.Contains("DMA", refusal);
        Assert.Contains(
            SpiPlanner.Warnings((Settings() with { Symbols = SymbolStyle.Compact }).Plan(Gapped)),
            warning => warning.Figures.Contains("400 ns inside a pulse")
        );
    }

    [Fact]
    public void Software_inversion_flips_the_padding_too()
    {
        var (plain, inverted) = (Settings(7).Plan(), (Settings(7) with { Invert = true }).Plan());
        var (one, other) = (plain.Format.NewFrame(), inverted.Format.NewFrame());
        plain.Format.Encode(Ramp(21), one);
        inverted.Format.Encode(Ramp(21), other);
        Assert.Equal(one.Select(value => (byte)~value), other);
        Assert.Equal(Ramp(21), inverted.Latch(other));
    }

    [Theory]
    [InlineData("tm1814", null, "14141414 EBEBEBEB")]
    [InlineData("tm1814", 38.0, "3F3F3F3F C0C0C0C0")]
    [InlineData("tm1814", 6.9, "00000000 FFFFFFFF")]
    [InlineData("tm1914", null, "FFFFFF 000000")]
    public void Preambles_are_on_the_wire_before_the_pixels(string chip, double? milliamps, string preamble)
    {
        var order = ChipCatalog.Find(chip)!.Order;
        var format = Format(Settings(chip, Strip(2, order: order.ToString())) with { DriveMilliamps = milliamps }, Gapless);
        var frame = format.NewFrame();
        format.Encode(new byte[format.PixelBytes], frame);

        // A chip that knows no preamble takes it for pixels.
        var plain = new SingleWireChain(
            format.Chip with
            {
                Preamble = "",
                Drive = null,
            },
            format.Timing,
            2,
            format.BitNs,
            gaps: false,
            inverted: false
        );
        Assert.Null(plain.Receive(frame));
        Assert.Equal(Hex(preamble), plain.Latched);
    }

    [Fact]
    public void A_tm1829_pixel_never_starts_with_255() => Assert.Equal([254, 255, 255], Settings("tm1829", Strip(1)).Show(255, 255, 255));

    [Theory]
    [InlineData("ws2801", 31, "FF 80 01")]
    [InlineData("apa102", 31, "00000000 FF 01 80 FF 00000000 00")]
    [InlineData("sk9822", 3, "00000000 E3 01 80 FF 00000000 00")]
    [InlineData("lpd8806", 31, "00 C0 FF 80 00")]
    [InlineData("p9813", 31, "00000000 F4 01 80 FF 00000000")]
    public void Clocked_chips_are_framed_by_their_tables(string chip, int brightness, string expected)
    {
        var plan = (
            Settings(chip, new Segment(1, new UniverseAddress(1, 1), InputFormat.Rgb, ChipCatalog.Find(chip)!.Order)) with
            {
                GlobalBrightness = brightness,
            }
        ).Plan();
        var renderer = new Rendering.FrameRenderer(plan.Output);
        renderer.RenderChannels([255, 128, 1]);
        Assert.Equal(Hex(expected), plan.Encode(renderer));
    }

    private static SingleWireFormat Format(OutputSettings settings, SpiBus bus) => (SingleWireFormat)settings.Plan(bus).Format;
}
