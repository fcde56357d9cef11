; The Windows installer. dist/bundle defines VERSION, FILES (the zip's folder), SIZE_KB, OUTPUT, and
; REMOVALS, a script that deletes each of those files by name and so spares any of the user's.
Target amd64-unicode
SetCompressor zlib ; LZMA saves a sixth of the size, and takes five times as long.
ManifestDPIAware true
RequestExecutionLevel admin ; For the firewall.

!include LogicLib.nsh
!include MUI2.nsh
!include WordFunc.nsh

!define PROGRAM "$INSTDIR\bin\mendcast.exe"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Mendcast"
!define ENVIRONMENT_KEY "System\CurrentControlSet\Control\Session Manager\Environment"
!define FIREWALL '"$SYSDIR\netsh.exe" advfirewall firewall'

Name Mendcast
BrandingText "Mendcast ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$PROGRAMFILES64\Mendcast"
InstallDirRegKey HKLM "${UNINSTALL_KEY}" InstallLocation

!define MUI_ICON mendcast.ico
!define MUI_UNICON mendcast.ico
!define MUI_FINISHPAGE_TEXT "Mendcast Watch and Mendcast Share are now in the Start menu."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

; Windows lets nobody write to a program that runs, nor replace its files.
!macro RequireStopped folder
  ${DoWhile} ${FileExists} "${folder}\bin\mendcast.exe"
    ClearErrors
    FileOpen $0 "${folder}\bin\mendcast.exe" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "Mendcast is running. End it on its page or in its terminal, then choose Retry." \
        /SD IDCANCEL IDCANCEL`
      Abort "Mendcast is running, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro Warn message
  DetailPrint "${message}"
  MessageBox MB_OK|MB_ICONEXCLAMATION "${message}" /SD IDOK
!macroend

; Sets $0 to the system's PATH without our folder, or to "" if it is too long for a string of NSIS.
!macro ReadPathWithoutOurs
  ReadRegStr $0 HKLM "${ENVIRONMENT_KEY}" Path
  StrLen $1 "$0;$INSTDIR\bin;;"
  IntOp $1 $1 + 1
  ${If} $1 >= ${NSIS_MAX_STRLEN}
    StrCpy $0 ""
  ${ElseIf} $0 != ""
    ${WordReplace} "$0;" ";$INSTDIR\bin;" ";" + $0
    StrCpy $0 $0 -1
  ${EndIf}
!macroend

!macro WritePath value
  WriteRegExpandStr HKLM "${ENVIRONMENT_KEY}" Path "${value}"
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 STR:Environment /TIMEOUT=2000
!macroend

; This also takes the rules that block Mendcast after somebody refused the firewall's question.
!macro DeleteFirewallRules
  nsExec::ExecToLog '${FIREWALL} delete rule name=all program="${PROGRAM}"'
  Pop $0
!macroend

Function RemoveEarlierVersion
  ReadRegStr $2 HKLM "${UNINSTALL_KEY}" InstallLocation
  ${If} $2 != ""
  ${AndIf} ${FileExists} "$2\uninstall.exe"
    !insertmacro RequireStopped $2
    ; With _?= the uninstaller runs in its place, and so can be waited for.
    ExecWait '"$2\uninstall.exe" /S _?=$2'
    Delete "$2\uninstall.exe"
    RMDir $2
  ${EndIf}
FunctionEnd

; Streams, repairs and names are UDP, and Windows takes a new Wi-Fi network for a public one. TCP only
; serves pages and outputs to other computers, which a public network is not trusted with.
Function AddFirewallRules
  !insertmacro DeleteFirewallRules
  !define ALLOW '${FIREWALL} add rule dir=in action=allow program="${PROGRAM}"'
  nsExec::ExecToLog '${ALLOW} name="Mendcast (UDP)" protocol=udp profile=any'
  Pop $0
  nsExec::ExecToLog '${ALLOW} name="Mendcast (TCP)" protocol=tcp profile=private,domain'
  Pop $1
  ${If} $0 != 0
  ${OrIf} $1 != 0
    !insertmacro Warn "The firewall did not take Mendcast's rules. Allow incoming UDP for ${PROGRAM}."
  ${EndIf}
FunctionEnd

Function AddToPath
  !insertmacro ReadPathWithoutOurs
  ${If} $0 == ""
    DetailPrint "The PATH is too long to change safely. For a terminal, add $INSTDIR\bin to it."
    SetDetailsView show
    SetAutoClose false
  ${Else}
    !insertmacro WritePath "$0;$INSTDIR\bin"
  ${EndIf}
FunctionEnd

Section Install
  SetShellVarContext all
  !insertmacro RequireStopped $INSTDIR
  Call RemoveEarlierVersion
  SetOutPath $INSTDIR
  File /r "${FILES}/*"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Mendcast Watch.lnk" "$INSTDIR\Mendcast Watch.exe"
  CreateShortcut "$SMPROGRAMS\Mendcast Share.lnk" "$INSTDIR\Mendcast Share.exe"

  WriteRegStr HKLM "${UNINSTALL_KEY}" DisplayName Mendcast
  WriteRegStr HKLM "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKLM "${UNINSTALL_KEY}" DisplayIcon "${PROGRAM}"
  WriteRegStr HKLM "${UNINSTALL_KEY}" Publisher "The Mendcast project"
  WriteRegStr HKLM "${UNINSTALL_KEY}" InstallLocation $INSTDIR
  WriteRegStr HKLM "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKLM "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKLM "${UNINSTALL_KEY}" EstimatedSize ${SIZE_KB}
  WriteRegDWORD HKLM "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKLM "${UNINSTALL_KEY}" NoRepair 1

  Call AddFirewallRules
  Call AddToPath
SectionEnd

Section Uninstall
  SetShellVarContext all
  !insertmacro RequireStopped $INSTDIR
  !insertmacro DeleteFirewallRules
  !insertmacro ReadPathWithoutOurs
  ${If} $0 != ""
    !insertmacro WritePath $0
  ${EndIf}
  Delete "$SMPROGRAMS\Mendcast Watch.lnk"
  Delete "$SMPROGRAMS\Mendcast Share.lnk"
  DeleteRegKey HKLM "${UNINSTALL_KEY}"
  !include "${REMOVALS}"
  Delete "$INSTDIR\uninstall.exe"
  RMDir $INSTDIR

  SetShellVarContext current
  RMDir /r "$LOCALAPPDATA\Mendcast\cache"
SectionEnd
