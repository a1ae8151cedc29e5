using PixelBridge.Output.Pins;
using static PixelBridge.Output.Pio.PioInstruction;
using static PixelBridge.Output.Pio.PioInstruction.Register;

namespace PixelBridge.Output.Pio;

/// <summary>
/// The state machine's program, which turns each word of a frame into one bit on every pin. The machine can only stall while all pins
/// are low, so late data stretches a low and never a pulse. Between frames it idles without stalling, so a stall is always an underrun.
/// </summary>
internal static class PioProgram
{
    // These are the addresses of instructions within the program.
    public const int KeepMask = 0;
    public const int Idle = 2;
    public const int NextWord = 4;
    public const int Last = 9;

    /// <summary>How many cycles of each low are spent fetching the next word.</summary>
    public const int FetchCycles = 3;

    /// <summary>By how many cycles a mask word lengthens a low.</summary>
    public const int MaskCycles = FetchCycles + 2;

    public static PioInstruction[] For(PinPulses pulses) =>
        [
            // KeepMask: The mask of the sending lanes is kept in the ISR. After an empty mask, the program falls through to Idle.
            Move(Isr, from: X),
            JumpIfSet(X, NextWord),
            // Idle: The program loops here until the FIFO has data.
            Move(Y, from: Status),
            JumpIfSet(Y, Idle),
            // NextWord: X takes the word's bit for each lane, and Y takes the top bit, which is set in a mask word.
            Out(X, bits: 31),
            Out(Y, bits: 1),
            JumpIfSet(Y, KeepMask),
            // All sending lanes rise. Then those that send a 0 fall, and then those that send a 1.
            Move(Register.Pins, from: Isr).Lasting(pulses.ZeroHigh),
            Move(Register.Pins, from: X).Lasting(pulses.OneHigh - pulses.ZeroHigh),
            // Last: After this instruction the machine wraps to NextWord.
            Move(Register.Pins, from: Zero).Lasting(pulses.Length - pulses.OneHigh - FetchCycles),
        ];
}
