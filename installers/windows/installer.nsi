; Installs for one user, with no administrator rights. bundle.py defines VERSION, BUNDLE, ICON and OUTPUT.
Unicode true
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor zlib

!include "MUI2.nsh"
!include "LogicLib.nsh"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Theatreboard"
!define PROJECT_KEY "Software\Classes\Theatreboard.Project"
!define SUFFIX_KEY "Software\Classes\.theatreboard"

Name "Theatreboard"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Theatreboard"
VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=1033 "ProductName" "Theatreboard"
VIAddVersionKey /LANG=1033 "FileDescription" "Theatreboard setup"
VIAddVersionKey /LANG=1033 "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=1033 "LegalCopyright" "See THIRD-PARTY-NOTICES.txt"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\Theatreboard.exe"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; A program that is running cannot be opened for writing.
!macro WaitUntilClosed
  ${DoWhile} ${FileExists} "$INSTDIR\Theatreboard.exe"
    ClearErrors
    FileOpen $0 "$INSTDIR\Theatreboard.exe" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL "Save your work and close Theatreboard, then press Retry." /SD IDCANCEL IDRETRY +2
    Abort
  ${Loop}
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro WaitUntilClosed
  RMDir /r "$INSTDIR\_internal" ; An older version's libraries must not mix with these.
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  CreateShortcut "$SMPROGRAMS\Theatreboard.lnk" "$INSTDIR\Theatreboard.exe"

  WriteRegStr HKCU "${SUFFIX_KEY}" "" "Theatreboard.Project"
  WriteRegStr HKCU "${PROJECT_KEY}" "" "Theatreboard project"
  WriteRegStr HKCU "${PROJECT_KEY}\DefaultIcon" "" "$INSTDIR\Theatreboard.exe,0"
  WriteRegStr HKCU "${PROJECT_KEY}\shell\open\command" "" '"$INSTDIR\Theatreboard.exe" "%1"'
  !insertmacro TellExplorer

  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayName" "Theatreboard"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\Theatreboard.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" "NoRepair" 1

  DetailPrint "Preparing the planners for this computer. This takes a minute or two."
  nsExec::Exec '"$INSTDIR\theatreboard-cli.exe" prepare'
  Pop $0 ; If it failed, the first Solve prepares them instead.
SectionEnd

; Only what was installed goes. Projects, settings and unsaved work stay.
Section "Uninstall"
  !insertmacro WaitUntilClosed
  RMDir /r "$INSTDIR\_internal"
  Delete "$INSTDIR\Theatreboard.exe"
  Delete "$INSTDIR\theatreboard-cli.exe"
  Delete "$INSTDIR\THIRD-PARTY-NOTICES.txt"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  RMDir /r "$LOCALAPPDATA\Theatreboard\Cache"
  Delete "$SMPROGRAMS\Theatreboard.lnk"
  DeleteRegKey HKCU "${SUFFIX_KEY}"
  DeleteRegKey HKCU "${PROJECT_KEY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro TellExplorer
SectionEnd
