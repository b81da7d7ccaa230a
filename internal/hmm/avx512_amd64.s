//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define WIDTH 64
#define V0 Z0
#define V1 Z1
#define V2 Z2
#define V3 Z3
#define V4 Z4
#define V5 Z5
#define V6 Z6
#define V7 Z7
#define V8 Z8
#define V9 Z9
#define V10 Z10
#define V11 Z11

#include "kernel_amd64.h"

// func chainForwardAVX512(k *kernel)
TEXT ·chainForwardAVX512(SB), NOSPLIT, $0-8
	MOVQ k+0(FP), AX
	CHAIN_FORWARD
	VZEROUPPER
	RET

// func chainBackwardAVX512(k *kernel)
TEXT ·chainBackwardAVX512(SB), NOSPLIT, $0-8
	MOVQ k+0(FP), AX
	CHAIN_BACKWARD
	VZEROUPPER
	RET

// func chainMovesAVX512(k *kernel)
TEXT ·chainMovesAVX512(SB), NOSPLIT, $0-8
	MOVQ k+0(FP), AX
	CHAIN_MOVES
	VZEROUPPER
	RET

// func productForwardAVX512(k *kernel)
TEXT ·productForwardAVX512(SB), NOSPLIT, $0-8
	MOVQ k+0(FP), AX
	PRODUCT_FORWARD
	VZEROUPPER
	RET

// func productBackwardAVX512(k *kernel)
TEXT ·productBackwardAVX512(SB), NOSPLIT, $0-8
	MOVQ k+0(FP), AX
	PRODUCT_BACKWARD
	VZEROUPPER
	RET

// func vectorTimesAVX512(k *kernel)
TEXT ·vectorTimesAVX512(SB), NOSPLIT, $0-8
	MOVQ k+0(FP), AX
	VECTOR_TIMES
	VZEROUPPER
	RET
